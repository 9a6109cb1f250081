package org.kronflow.bench.jmh;

import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.kernel.Products;
import org.openjdk.jmh.annotations.Benchmark;

/** The matrix kernels, on one agent's rows of a model with ten classes, and on sparse rows that 32 runs share. */
public class ProductBench extends Suite {
    private static final int ROWS = 1000;
    private static final int FEATURES = 400;
    private static final int NONZEROS = 14;
    private static final int RUNS = 32;

    private final int width = Products.padded(10);
    private final double[] data = IntStream.range(0, ROWS * FEATURES)
            .mapToDouble(k -> Hashing.uniform(1, k))
            .toArray();
    private final double[] result = new double[ROWS * RUNS];
    private final int[] starts =
            IntStream.rangeClosed(0, ROWS).map(row -> row * NONZEROS).toArray();
    private final int[] columns = IntStream.range(0, ROWS * NONZEROS)
            .map(k -> (int) (FEATURES * data[k]))
            .toArray();

    @Benchmark
    public void denseForward() {
        Products.dense(result, data, 0, FEATURES, 1, data, ROWS, FEATURES, width);
    }

    @Benchmark
    public void denseBackward() {
        Products.dense(result, data, 0, 1, FEATURES, data, FEATURES, ROWS, width);
    }

    @Benchmark
    public void sparseAcrossRuns() {
        Products.sparse(result, 0, starts, columns, null, data, 0, RUNS, RUNS);
    }
}
