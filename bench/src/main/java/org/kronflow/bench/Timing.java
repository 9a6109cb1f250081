package org.kronflow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** Every contestant is timed alike: warmed up, then the best of several trials of about 0.2 s. */
final class Timing {
    private static final int TRIALS = 9;

    private Timing() {}

    static double once(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) * 1e-9;
    }

    static double best(Runnable work) {
        return IntStream.range(0, TRIALS).mapToDouble(_ -> once(work)).min().orElseThrow();
    }

    static double perStep(IntConsumer steps) {
        int count = 16;
        for (double spent = 0; spent < 1.5; ) {
            int now = count;
            double seconds = once(() -> steps.accept(now));
            spent += seconds;
            count = seconds < 0.12 ? 2 * count : count;
        }
        int trial = count;
        return best(() -> steps.accept(trial)) / trial;
    }

    static double perStep(Problem problem, Options options) {
        try (Solver solver = new Solver(problem, options)) {
            return perStep(solver::step);
        }
    }

    /** Runs one of the benchmark's programs in a JVM of its own, started by the launcher if there is one. */
    static String java(String launcher, Class<?> program, Object... arguments) {
        return run(
                1,
                Stream.of(
                                Stream.of(launcher.split(" ", -1)).filter(word -> !word.isEmpty()),
                                Stream.of(
                                        Path.of(System.getProperty("java.home"), "bin", "java"),
                                        "@native-config/jvm.args",
                                        "@native-config/linux.args",
                                        "-cp",
                                        System.getProperty("java.class.path"),
                                        program.getName()),
                                Stream.of(arguments))
                        .flatMap(words -> words)
                        .toArray());
    }

    static double[] numbers(String printed) {
        return Stream.of(printed.split("\\s+", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    /** Runs a command, and returns what it printed. Exit code 3 is a solve that was meant to stop at its limit. */
    static String run(int threads, Object... command) {
        ProcessBuilder builder =
                new ProcessBuilder(Arrays.stream(command).map(Object::toString).toList());
        builder.environment()
                .putAll(Map.of(
                        "OMP_NUM_THREADS",
                        Integer.toString(threads),
                        // Or glibc gives NumPy's temporaries back after each step, and the page faults are timed.
                        "MALLOC_MMAP_MAX_",
                        "0",
                        "MALLOC_TRIM_THRESHOLD_",
                        "16000000000",
                        "OMPI_ALLOW_RUN_AS_ROOT",
                        "1",
                        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                        "1",
                        "OMPI_MCA_btl",
                        "self,vader",
                        "OMPI_MCA_pml",
                        "ob1",
                        "OMPI_MCA_oob_tcp_if_include",
                        "lo"));
        try {
            Process process = builder.start();
            String out = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
            String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
            if (process.waitFor() != 0 && process.exitValue() != 3) {
                throw new IllegalStateException(builder.command() + " failed: " + err);
            }
            return out;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("cannot run " + builder.command(), e);
        }
    }
}
