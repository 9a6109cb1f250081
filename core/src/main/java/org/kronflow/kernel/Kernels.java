package org.kronflow.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import jdk.incubator.vector.VectorShape;
import org.jspecify.annotations.Nullable;

/** Chooses between the vector and the scalar loops, once, and says why. */
public final class Kernels {
    /** Shorter loops are not worth a vector call, and tiny problems then never pay to load the vector classes. */
    private static final int MIN_LENGTH = 16;

    private static final String REQUEST = System.getProperty("kronflow.kernel", "vector");
    private static final @Nullable String OBSTACLE = REQUEST.equals("scalar") ? null : obstacle();
    static final int BITS = REQUEST.equals("scalar") || OBSTACLE != null ? 0 : width();

    /** Without the instruction, a fused multiply-add is thousands of times slower than the two operations. */
    static final boolean FUSED = option("UseFMA", "true").equals("true");

    private Kernels() {}

    private static String option(String name, String usual) {
        if (ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
            return usual;
        }
        HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        return vm == null ? usual : vm.getVMOption(name).getValue();
    }

    /** "vector-256", "scalar" and so on. */
    public static String name() {
        return BITS == 0 ? "scalar" : "vector-" + BITS;
    }

    /** Why the scalar loops run although nobody asked for them. */
    public static Optional<String> fallbackReason() {
        return Optional.ofNullable(OBSTACLE);
    }

    static boolean wide(int length) {
        return BITS != 0 && length >= MIN_LENGTH;
    }

    private static @Nullable String obstacle() {
        if (!List.of("vector", "vector-128", "vector-256", "vector-512").contains(REQUEST)) {
            return "kronflow.kernel must be scalar, vector, vector-128, vector-256 or vector-512";
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return "the JVM was started without --add-modules jdk.incubator.vector";
        }
        if (!optimisingCompilerRuns()) {
            return "the JVM's optimising compiler (C2) is switched off";
        }
        // On x86 the compiler has no instructions for masks of two doubles, and boxes them.
        int least = System.getProperty("os.arch", "").matches("amd64|x86.*") ? 256 : 128;
        return preferredBits() < least ? "this processor has no vector registers of " + least + " bits" : null;
    }

    private static boolean optimisingCompilerRuns() {
        String mode = System.getProperty("java.vm.info", "");
        if (mode.contains("interpreted") || mode.contains("emulated-client")) {
            return false;
        }
        return option("TieredStopAtLevel", "4").equals("4");
    }

    private static int preferredBits() {
        return VectorShape.preferredShape().vectorBitSize();
    }

    private static int width() {
        int most = Math.min(512, preferredBits());
        return REQUEST.equals("vector")
                ? most
                : Math.min(most, Integer.parseInt(REQUEST.substring("vector-".length())));
    }
}
