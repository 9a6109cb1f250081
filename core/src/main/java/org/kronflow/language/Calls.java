package org.kronflow.language;

import org.kronflow.compile.Call;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.kernel.Selection;
import org.kronflow.network.Network;

/** The operators that move numbers between lanes, and so cannot be fused. */
final class Calls {
    private Calls() {}

    /** Gives each edge its agent's first components. */
    static Call toEdges(Network network, int width) {
        double[][] blocks = blocks(network, width);
        return Call.of("a copy from each agent to its edges", (tile, out, args) -> {
            int stride = args[0].field().width() == 1 ? 0 : args[0].field().stride();
            EdgeBlocks.toBlocks(
                    blocks[tile.worker()], 0, args[0].data(), args[0].at(tile, 0), stride, tile.count(), width);
            EdgeBlocks.repeat(
                    out.data(),
                    out.at(tile, 0) - network.start(tile.from()) * width,
                    blocks[tile.worker()],
                    network.starts(),
                    tile.from(),
                    tile.to(),
                    width);
        });
    }

    /** For each worker, room for a block per agent of a tile. */
    private static double[][] blocks(Network network, int width) {
        return new double[network.domain().workers()][network.domain().tile(0).count() * width];
    }

    static Call edgeSum(Network network, int width) {
        double[][] blocks = blocks(network, width);
        return Call.of("the sum over each agent's edges", (tile, out, args) -> {
            if (out.field().width() > width) {
                tile.fill(out.field(), 0);
            }
            EdgeBlocks.sum(
                    blocks[tile.worker()],
                    args[0].data(),
                    args[0].at(tile, 0) - network.start(tile.from()) * width,
                    network.starts(),
                    tile.from(),
                    tile.to(),
                    width);
            EdgeBlocks.fromBlocks(
                    out.data(), out.at(tile, 0), out.field().stride(), blocks[tile.worker()], 0, tile.count(), width);
        });
    }

    /** Of scores and a count: 1 for so many components with the highest scores, and 0 for the rest. */
    static final Call HIGHEST = Call.of("a selection among each agent's components", (tile, out, args) -> {
        tile.copy(out.field(), args[0].field());
        for (int lane = 0; lane < tile.count(); lane++) {
            Selection.markHighest(
                    out.data(),
                    out.at(tile, 0) + lane,
                    out.field().stride(),
                    out.field().width(),
                    args[1].data()[args[1].at(tile, 0) + lane]);
        }
    });
}
