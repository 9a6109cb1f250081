package org.kronflow.layout;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.parallel.AgentStore;
import org.kronflow.prox.BatchProx;
import org.kronflow.prox.Minimiser;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/** One operator per batch, applied to tiles. Dispatch happens once per batch and tile. */
public final class Batched implements TileMap, TileProx {
    private final Batch[] batches;
    private final int[] firstBatch;
    private final BatchProx[] operators;
    private final int[] outputs;
    private final boolean blocks;
    private final Lanes[][] views;
    private final Field steps;
    private final double[][] oneStep;

    /** {@code outputs} gives the length of each batch's result; null means that it is a block like x. */
    Batched(Layout layout, Function<Batch, BatchProx> factory, @Nullable ToIntFunction<Batch> outputs) {
        batches = layout.batches;
        firstBatch = layout.firstBatch;
        blocks = outputs == null;
        operators = Arrays.stream(batches).map(factory).toArray(BatchProx[]::new);
        this.outputs = Arrays.stream(batches)
                .mapToInt(outputs == null ? batch -> batch.length : outputs)
                .toArray();
        views = new Lanes[layout.domain().workers()][];
        Arrays.setAll(views, _ -> new Lanes[] {new Lanes(), new Lanes(), new Lanes()});
        steps = layout.domain().scratch(1);
        oneStep = new double[views.length][16];
    }

    @Override
    public void apply(Tile tile, Field out, Field x) {
        apply(tile, out, x, steps);
    }

    @Override
    public void apply(Tile tile, Field out, Field v, double step) {
        tile.fill(steps, step);
        apply(tile, out, v, steps);
    }

    /** The third field holds the steps of a prox, or the weights of a pullback. */
    @Override
    public void apply(Tile tile, Field out, Field x, Field third) {
        Lanes[] lanes = views[tile.worker()];
        for (int b = firstBatch[tile.index()]; b < batches.length && batches[b].first < tile.to(); b++) {
            Batch batch = batches[b];
            int from = Math.max(batch.first, tile.from());
            int count = Math.min(batch.first + batch.count, tile.to()) - from;
            int skip = from - tile.from();
            lanes[0].view(out.data(), out.offset(tile, 0) + skip, out.stride(), blocks ? batch.order : null);
            lanes[1].view(x.data(), x.offset(tile, 0) + skip, x.stride(), batch.order);
            lanes[2].view(third.data(), third.offset(tile, 0) + skip, third.stride());
            operators[b].apply(
                    lanes[0], lanes[1], lanes[2], batch.spans[tile.worker()].cover(from - batch.first, count));
            for (int c = outputs[b]; c < out.width(); c++) {
                Arrays.fill(out.data(), out.offset(tile, c) + skip, out.offset(tile, c) + skip + count, 0);
            }
        }
    }

    /** Applies the operator to one agent whose block is contiguous. A {@code proximal} of 0 asks for a plain argmin. */
    public void applyOne(
            int worker,
            int agent,
            int batchIndex,
            double[] out,
            int outAt,
            double[] x,
            int xAt,
            double step,
            double proximal) {
        Lanes[] lanes = views[worker];
        Batch batch = batches[batchIndex];
        oneStep[worker][0] = step;
        lanes[0].view(out, outAt, 1);
        lanes[1].view(x, xAt, 1);
        lanes[2].view(oneStep[worker], 0, 1);
        Span span = batch.spans[worker].cover(agent - batch.first, 1);
        if (operators[batchIndex] instanceof Minimiser solver) {
            solver.solve(lanes[0], lanes[1], lanes[2], proximal, span);
        } else {
            operators[batchIndex].apply(lanes[0], lanes[1], lanes[2], span);
        }
    }

    /** The largest error left on this rank by a failed local solve since the last call. */
    public double takeError() {
        double worst = 0;
        for (BatchProx operator : operators) {
            if (operator instanceof Minimiser solver) {
                worst = Math.max(worst, solver.takeError());
            }
        }
        return worst;
    }

    /** What warm local solvers remember. */
    public AgentStore memory(Layout layout) {
        return new AgentStore() {
            @Override
            public int size(int agent) {
                return operators[layout.batchOf(agent)] instanceof Minimiser solver ? solver.memorySize() : 0;
            }

            @Override
            public void save(int agent, double[] into, int at) {
                int b = layout.batchOf(agent);
                if (operators[b] instanceof Minimiser solver) {
                    System.arraycopy(
                            solver.memory(),
                            (agent - batches[b].first) * solver.memorySize(),
                            into,
                            at,
                            solver.memorySize());
                }
            }

            @Override
            public void restore(int agent, double[] from, int at, int size) {
                int b = layout.batchOf(agent);
                // After a change of parameters the structure may differ, and the solver then starts afresh.
                if (operators[b] instanceof Minimiser solver && size == solver.memorySize()) {
                    System.arraycopy(from, at, solver.memory(), (agent - batches[b].first) * size, size);
                }
            }
        };
    }

    /** Whether any batch needs a local solver. */
    public boolean isIterative() {
        return Arrays.stream(operators).anyMatch(Minimiser.class::isInstance);
    }
}
