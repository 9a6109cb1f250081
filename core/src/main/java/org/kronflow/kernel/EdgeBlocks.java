package org.kronflow.kernel;

/** Moves the blocks of a run of agents' edges. {@code starts} gives each agent's first edge, and a block's components lie together. */
public final class EdgeBlocks {
    private static final boolean QUADS = Kernels.BITS >= 256;

    private EdgeBlocks() {}

    /** How many components of a block go in vectors. */
    private static int inVectors(int width) {
        return QUADS ? width & -VectorEdgeBlocks.QUAD : 0;
    }

    /** From components a stride apart to a block for each agent. */
    public static void toBlocks(double[] blocks, int blocksAt, double[] x, int xAt, int stride, int agents, int width) {
        int c = 0;
        // Four at a time, since one would touch each line of the blocks again for every component.
        for (; c + 4 <= width; c += 4) {
            for (int from = xAt + c * stride, end = from + agents, at = blocksAt + c; from < end; from++, at += width) {
                blocks[at] = x[from];
                blocks[at + 1] = x[from + stride];
                blocks[at + 2] = x[from + 2 * stride];
                blocks[at + 3] = x[from + 3 * stride];
            }
        }
        for (; c < width; c++) {
            int from = xAt + c * stride;
            for (int i = 0, at = blocksAt + c; i < agents; i++, at += width) {
                blocks[at] = x[from + i];
            }
        }
    }

    public static void fromBlocks(
            double[] out, int outAt, int stride, double[] blocks, int blocksAt, int agents, int width) {
        for (int c = 0; c < width; c++) {
            int to = outAt + c * stride;
            for (int i = 0, at = blocksAt + c; i < agents; i++, at += width) {
                out[to + i] = blocks[at];
            }
        }
    }

    /**
     * Replaces each agent's block by the sum over its edges of weight (block - heard), leaving out those of weight zero.
     * The weights, and from {@code heardAt} the blocks heard, begin at the first agent's first edge.
     */
    public static void sumDifferences(
            double[] blocks, double[] heard, int heardAt, double[] weights, int[] starts, int from, int to, int width) {
        for (int c = 0; c < inVectors(width); c += VectorEdgeBlocks.QUAD) {
            VectorEdgeBlocks.sumDifferences(blocks, c, heard, heardAt + c, weights, starts, from, to, width);
        }
        int first = starts[from];
        for (int c = inVectors(width); c < width; c++) {
            for (int i = from, own = c, k = 0; i < to; i++, own += width) {
                double value = blocks[own];
                double sum = 0;
                for (int end = starts[i + 1] - first; k < end; k++) {
                    if (weights[k] != 0) {
                        sum += weights[k] * (value - heard[heardAt + c + k * width]);
                    }
                }
                blocks[own] = sum;
            }
        }
    }

    /** One block, from components a stride apart. Four go at a time, since so short a loop costs more than its body. */
    public static void take(double[] out, int outAt, double[] x, int xAt, int stride, int width) {
        int c = 0;
        do {
            if (c + 4 <= width) {
                out[outAt + c] = x[xAt + c * stride];
                out[outAt + c + 1] = x[xAt + (c + 1) * stride];
                out[outAt + c + 2] = x[xAt + (c + 2) * stride];
                c += 3;
            }
            out[outAt + c] = x[xAt + c * stride];
        } while (++c < width);
    }

    /** Adds weight (x - block) to one agent's components. */
    public static void addDifference(
            double[] out,
            int outAt,
            int outStride,
            double weight,
            double[] x,
            int xAt,
            int stride,
            double[] block,
            int at,
            int width) {
        int c = 0;
        do {
            if (c + 4 <= width) {
                out[outAt + c * outStride] += weight * (x[xAt + c * stride] - block[at + c]);
                out[outAt + (c + 1) * outStride] += weight * (x[xAt + (c + 1) * stride] - block[at + c + 1]);
                out[outAt + (c + 2) * outStride] += weight * (x[xAt + (c + 2) * stride] - block[at + c + 2]);
                c += 3;
            }
            out[outAt + c * outStride] += weight * (x[xAt + c * stride] - block[at + c]);
        } while (++c < width);
    }
}
