package org.kronflow.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A fixed list of indices to gather from or add to. Where they mostly ascend by one, as on a lattice, whole runs move at once. */
public final class IndexRuns {
    /** A shorter run costs more to start than its elements do one by one. */
    private static final int LEAST_MEAN_RUN = 12;

    private final int length;

    /** Each run's first index, and where it starts in the list; or every index, and no starts. */
    private final int[] indices;

    private final int[] starts;

    public IndexRuns(int[] all) {
        length = all.length;
        int[] breaks = IntStream.rangeClosed(0, length)
                .filter(k -> k == 0 || k == length || all[k] != all[k - 1] + 1)
                .toArray();
        starts = (long) breaks.length * LEAST_MEAN_RUN <= length ? breaks : new int[0];
        indices = starts.length == 0
                ? all
                : Arrays.stream(breaks, 0, breaks.length - 1).map(k -> all[k]).toArray();
    }

    /** out[k] = x[index k]. */
    public void gather(double[] out, int outAt, double[] x, int xAt) {
        for (int k = 0; k < length && starts.length == 0; k++) {
            out[outAt + k] = x[xAt + indices[k]];
        }
        for (int run = 0; run < starts.length - 1; run++) {
            System.arraycopy(x, xAt + indices[run], out, outAt + starts[run], starts[run + 1] - starts[run]);
        }
    }

    /** out[index k] += x[k], in the order of the list. */
    public void addTo(double[] out, int outAt, double[] x, int xAt) {
        for (int k = 0; k < length && starts.length == 0; k++) {
            out[outAt + indices[k]] += x[xAt + k];
        }
        for (int run = 0; run < starts.length - 1; run++) {
            Dense.add(out, outAt + indices[run], 1, x, xAt + starts[run], starts[run + 1] - starts[run]);
        }
    }
}
