package org.kronflow.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.Naive;

/** A call of length one runs the scalar loop, so a long call is tested against as many short ones. */
class KernelsTest {
    interface Call {
        void run(double[] out, double[][] in, int at, int n);
    }

    private static final int[] ONE = {1};
    static final int[] THREE = {-2, 1, 2};
    private static final int[] FOUR = {-3, -1, 1, 3};

    static final List<Call> CALLS = List.of(
            (o, v, i, n) -> Linear.affine(o, i, 1.3, v[0], i, -2, n),
            (o, v, i, n) -> Linear.combine(o, i, 1.3, o, i, -0.7, v[1], i + 1, n),
            (o, v, i, n) -> Linear.combine(o, i, 1.3, v[0], i, -0.7, v[1], i + 1, 3, v[2], i + 2, n),
            (o, v, i, n) -> Linear.combine(o, i, 1.3, v[0], i, -0.7, v[1], i + 1, 3, v[2], i + 2, 0.1, v[3], i, n),
            (o, v, i, n) -> Pointwise.multiply(o, i, v[0], i, v[1], i, n),
            (o, v, i, n) -> Pointwise.multiplyAdd(o, i, o, i, 0.3, v[0], i, v[1], i, n),
            (o, v, i, n) -> Pointwise.tripleAdd(o, i, o, i, 0.3, v[0], i, v[1], i, v[2], i, n),
            (o, v, i, n) -> Pointwise.divide(o, i, v[0], i, v[1], i, n),
            (o, v, i, n) -> Exponentials.exp(o, i, v[0], i, n),
            (o, v, i, n) -> Exponentials.logOnePlus(o, i, v[0], i, n),
            (o, v, i, n) -> Pointwise.sqrt(o, i, v[0], i, n),
            (o, v, i, n) -> Pointwise.abs(o, i, v[0], i, n),
            (o, v, i, n) -> Pointwise.max(o, i, v[0], i, v[1], i, n),
            (o, v, i, n) -> Pointwise.above(o, i, v[0], i, v[1], i, 0.5, n),
            (o, v, i, n) -> Proximal.clamp(o, i, v[0], i, v[1], i, v[2], i, n),
            (o, v, i, n) -> Proximal.addKinkSlope(o, i, v[0], i, v[1], i, v[2], i, v[3], i, n),
            (o, v, i, n) -> Proximal.quadraticProx(o, i, v[0], i, v[1], i, v[2], i, v[3], i, n),
            (o, v, i, n) -> Proximal.raiseToKink(o, i, v[0], i, v[1], i, n),
            (o, v, i, n) -> Proximal.ballFactor(o, i, v[0], i, n),
            (o, v, i, n) -> Proximal.tangent(o, i, 0.4, v[0], i, 1, n),
            (o, v, i, n) -> Stencils.uniform(o, i, v[0], i, FOUR, 0.2, n),
            (o, v, i, n) -> Stencils.uniform(o, i, v[0], i, ONE, 0.3, n),
            (o, v, i, n) -> Stencils.uniform(o, i, v[0], i, THREE, 1, n));

    @Test
    void seriesAreAccurateOverTheirWholeRange() {
        double[] x = Naive.join(Fixtures.uniform(2000, 1, -760, 720), Fixtures.uniform(2000, 2, -2, 2), new double[] {
            0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN
        });
        double[] out = new double[x.length];
        Exponentials.exp(out, 0, x, 0, x.length);
        for (int i = 0; i < x.length; i++) {
            assertEquals(Math.exp(x[i]), out[i], Double.isFinite(out[i]) ? 2 * Math.ulp(out[i]) : 0);
        }
        double[] t = Naive.vector(4000, i -> Math.exp(-Math.abs(x[i])));
        Exponentials.logOnePlus(out, 0, t, 0, t.length);
        for (int i = 0; i < t.length; i++) {
            assertEquals(Math.log1p(t[i]), out[i], 4 * Math.ulp(out[i]));
        }
    }

    @Test
    void theVectorKernelsAreInUse() {
        assertEquals(Optional.empty(), Kernels.fallbackReason());
        assertTrue(Kernels.name().startsWith("vector-"), Kernels.name());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 15, 16, 17, 23, 31, 32, 33, 100, 511})
    void vectorAndScalarLoopsGiveTheSameBits(int n) {
        Random random = new Random(n);
        double[] special = {0, 1, 1, -1, Double.NaN, Double.POSITIVE_INFINITY};
        double[][] in = new double[5][n + 8];
        for (double[] array : in) {
            Arrays.setAll(
                    array,
                    _ -> random.nextInt(3) == 0 ? special[random.nextInt(special.length)] : random.nextGaussian());
        }
        for (Call call : CALLS) {
            double[] wide = in[4].clone();
            double[] narrow = in[4].clone();
            call.run(wide, in, 3, n);
            for (int i = 0; i < n; i++) {
                call.run(narrow, in, 3 + i, 1);
            }
            assertArrayEquals(narrow, wide, "kernel " + CALLS.indexOf(call));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16, 37, 512})
    void reductionsMatchPlainLoopsAndKeepNan(int n) {
        double[] x = Fixtures.uniform(n + 1, n, -2, 1);
        double[] spill = new double[Reductions.SPILL];
        assertEquals(
                IntStream.range(0, n).mapToDouble(i -> x[i] * x[i + 1]).sum(),
                Reductions.dot(x, 0, x, 1, n, spill),
                1e-12);
        assertEquals(Arrays.stream(x).skip(1).map(Math::abs).max().orElseThrow(), Reductions.maxAbs(x, 1, n, spill));
        x[n / 2] = Double.NaN;
        assertEquals(Double.NaN, Reductions.maxAbs(x, 0, n, spill));
    }
}
