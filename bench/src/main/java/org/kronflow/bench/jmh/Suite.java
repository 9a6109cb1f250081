package org.kronflow.bench.jmh;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.kronflow.Hashing;
import org.kronflow.kernel.Kernels;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The settings that all suites share. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public abstract class Suite {
    /** Must come before the first use of any kernel. */
    static void use(String kernel) {
        System.setProperty("kronflow.kernel", kernel);
        if (!Kernels.name().startsWith(kernel)) {
            throw new IllegalStateException("asked for " + kernel + " kernels, but got " + Kernels.name());
        }
    }

    static Field randomField(Domain domain, int width) {
        Field field = domain.field(width);
        Arrays.setAll(field.data(), k -> 4 * Hashing.uniform(1, k) - 2);
        return field;
    }
}
