package org.kronflow.language;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.InputException;
import org.kronflow.compile.Call;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Operand;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Blocks;
import org.kronflow.layout.Layout;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/**
 * The values of a method on a partitioned problem. An agent holds its own block and a copy of each neighbour's, and each
 * end of an edge holds the two blocks that the edge joins, its own agent's first.
 */
public final class Copies {
    /** The length that formulas see. Any length will do that tells a block from a scalar. */
    public static final int WIDTH = 2;

    public final Blocks blocks;
    public final Holder holder;
    public final Holder edges;

    private final Layout layout;
    private final Network network;
    private final Signals s;

    /** For each number on the edges, where it lies among the copies. */
    private final int[] origins;

    private final Call repeat = Call.of("a copy of each agent's scalar for all its blocks", this::repeat);
    private final Call toEdges = Call.of("a copy of each agent's blocks to its edges", this::toEdges);
    private final Call edgeSum = Call.of("the sum over each block's edges", this::edgeSum);

    Copies(Layout layout, Signals signals) {
        this.layout = layout;
        s = signals;
        network = layout.network();
        blocks = new Blocks(layout);
        int[] starts = new int[network.owned() + 1];
        IntArrayList found = new IntArrayList();
        for (int i = 0; i < network.owned(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int k = 0; k < blocks.message(i, arc); k++) {
                    found.addInt(blocks.sent(i, arc, k));
                }
            }
            starts[i + 1] = found.size();
        }
        origins = found.toIntArray();
        holder = Holder.ragged(
                "the copies",
                IntStream.rangeClosed(0, network.owned()).map(blocks::start).toArray(),
                false);
        edges = Holder.ragged("the edges", starts, true);
    }

    public Signal start() {
        Store store = Store.of("start", holder, WIDTH, layout.domain());
        Field own = network.shared(layout.start());
        for (int i = 0; i < network.owned(); i++) {
            blocks.assemble(i, own, store.field().data(), Field.ALIGN + blocks.start(i));
        }
        return s.read(store);
    }

    public Signal held(Signal value) {
        if (!value.holder().isRagged() && value.width() > 1) {
            throw new InputException("the blocks of a partitioned problem differ in length, so no list fits them");
        }
        return value.holder().isRagged()
                ? value
                : value.uniform() ? s.spread(value, WIDTH, holder) : s.call(repeat, WIDTH, holder, value);
    }

    public Signal onEdges(Signal value) {
        return s.call(toEdges, WIDTH, edges, held(value));
    }

    public Signal edgeSum(Signal value) {
        return s.call(edgeSum, WIDTH, holder, value);
    }

    /** Where the tile's numbers would lie if they began with the first agent's. */
    private static int origin(Operand operand, Holder of, Tile tile) {
        return operand.at(tile, 0) - of.before(tile.from());
    }

    private void repeat(Tile tile, Operand out, Operand[] args) {
        int at = origin(out, holder, tile);
        for (int i = tile.from(); i < tile.to(); i++) {
            Arrays.fill(
                    out.data(),
                    at + blocks.start(i),
                    at + blocks.start(i + 1),
                    args[0].data()[args[0].at(tile, 0) + i - tile.from()]);
        }
    }

    private void toEdges(Tile tile, Operand out, Operand[] args) {
        int to = origin(out, edges, tile);
        int from = origin(args[0], holder, tile);
        for (int k = edges.before(tile.from()); k < edges.before(tile.to()); k++) {
            out.data()[to + k] = args[0].data()[from + origins[k]];
        }
    }

    private void edgeSum(Tile tile, Operand out, Operand[] args) {
        int to = origin(out, holder, tile);
        int from = origin(args[0], edges, tile);
        Arrays.fill(out.data(), to + blocks.start(tile.from()), to + blocks.start(tile.to()), 0);
        for (int k = edges.before(tile.from()); k < edges.before(tile.to()); k++) {
            out.data()[to + origins[k]] += args[0].data()[from + k];
        }
    }

    /** Applies an operator agent by agent. A second argument is its step, and a {@code proximal} of 0 asks for a plain argmin. */
    Call.Body each(Batched operator, double proximal) {
        return (tile, out, args) -> {
            int to = origin(out, holder, tile);
            int from = origin(args[0], holder, tile);
            for (int i = tile.from(); i < tile.to(); i++) {
                double step = args.length == 1 ? 1 : args[1].data()[args[1].at(tile, 0) + i - tile.from()];
                operator.applyOne(
                        tile.worker(),
                        i,
                        blocks.batch(i),
                        out.data(),
                        to + blocks.start(i),
                        args[0].data(),
                        from + blocks.start(i),
                        step,
                        proximal);
            }
        };
    }

    /** What the other end of each edge sent, in this end's order. For a lost message, NaN unless it {@code keepsLast}. */
    public void read(Mailbox mailbox, Tile tile, Operand out, boolean keepsLast) {
        int at = out.at(tile, 0);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int k = 0; k < mailbox.length(arc); k++) {
                    out.data()[at++] = keepsLast || mailbox.arrived(arc)
                            ? mailbox.read(arc, blocks.mirror(i, arc, k))
                            : Double.NaN;
                }
            }
        }
    }
}
