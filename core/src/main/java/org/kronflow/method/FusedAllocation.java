package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.function.Planes;
import org.kronflow.function.Separable;
import org.kronflow.graph.Varying;
import org.kronflow.integrate.Integration;
import org.kronflow.kernel.AllocationStep;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Channels;
import org.kronflow.network.TwinLaplacian;
import org.kronflow.parallel.Wavefront;
import org.kronflow.set.Box;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/**
 * Euler steps of {@link AllocationFlow} in one pass each, for separable costs with at most one kink, in a box. The
 * pass leaves the next mismatch behind it, and on data beyond the cache it takes several steps per visit.
 */
final class FusedAllocation implements Integration.Shortcut, Wavefront.Work {
    /** The bytes of a moving front that should stay in a core's share of the caches, and the bytes an agent adds to it. */
    private static final double FRONT_BYTES = 8 << 20;

    private static final double AGENT_BYTES = 110;

    private final Setup setup;
    private final AllocationGains gains;
    private final Separable cost;
    private final Separable.@Nullable Kink kink;
    private final Box box;
    private final Field x;
    private final Field w;
    private final TwinLaplacian shared;
    private final Field priceFlow;
    private final Field mismatchFlow;
    private final ArcWeights[] weights;
    private final AllocationStep[] steps;
    private final @Nullable Wavefront wavefront;
    private final Sweep single = tile -> step(tile, 0);
    private boolean primed;

    /** Null where the problem has another shape. */
    static @Nullable FusedAllocation of(Setup setup, AllocationGains gains, Field[] state, Field u) {
        Separable cost = setup.layout.onlySeparable();
        boolean fits = cost != null
                && cost.kinks().size() <= 1
                && !(setup.topology() instanceof Varying)
                && !setup.settings.impairments().any();
        return setup.domain.maxOverRanks(fits ? 0 : 1) == 0
                ? new FusedAllocation(setup, gains, requireNonNull(cost), state, u)
                : null;
    }

    private FusedAllocation(Setup setup, AllocationGains gains, Separable cost, Field[] state, Field mismatch) {
        this.setup = setup;
        this.gains = gains;
        this.cost = cost;
        kink = cost.kinks().isEmpty() ? null : cost.kinks().getFirst();
        box = setup.layout.firstBox();
        x = state[0];
        w = state[2];
        shared = new TwinLaplacian(setup.network, setup.channels, state[1], mismatch);
        priceFlow = shared.firstProduct();
        mismatchFlow = shared.secondProduct();
        weights = setup.channels.weights(Channels.Weighting.GIVEN);
        steps = Stream.generate(AllocationStep::new)
                .limit(setup.domain.workers())
                .toArray(AllocationStep[]::new);
        wavefront = setup.network.wavefront(FRONT_BYTES / (AGENT_BYTES * x.width()), this);
    }

    @Override
    public void steps(double h, long count) {
        if (!primed) {
            prime();
        }
        for (AllocationStep step : steps) {
            step.gains(h, gains.k1(), gains.k2(), gains.k3());
        }
        for (long left = count; left > 0; ) {
            int taken = wavefront == null ? 1 : (int) Math.min(left, wavefront.depth());
            if (wavefront != null && taken > 1) {
                wavefront.run(taken);
            } else {
                send(0);
                setup.sweep(single);
            }
            if (taken % 2 == 1) {
                shared.flip();
            }
            left -= taken;
        }
        setup.channels.count(2 * weights[setup.channels.phase()].arcs() * (double) count);
        setup.countGradients(count);
    }

    private void prime() {
        TileMap projection = setup.operators().projection();
        setup.sweep(tile -> {
            projection.apply(tile, priceFlow, x);
            tile.combine(shared.second(0), 1, w, -1, priceFlow, 1, setup.demand());
            shared.written(tile, 0);
        });
        primed = true;
    }

    @Override
    public void send(int level) {
        shared.send(level % 2);
    }

    @Override
    public void step(Tile tile, int level) {
        int now = level % 2;
        shared.apply(tile, setup.channels.phase(), now);
        AllocationStep step = steps[tile.worker()];
        for (int c = 0; c < x.width(); c++) {
            bind(step, AllocationStep.X, x, tile, c);
            bind(step, AllocationStep.W, w, tile, c);
            bind(step, AllocationStep.S, shared.first(now), tile, c);
            bind(step, AllocationStep.NEXT_S, shared.first(1 - now), tile, c);
            bind(step, AllocationStep.U, shared.second(now), tile, c);
            bind(step, AllocationStep.NEXT_U, shared.second(1 - now), tile, c);
            bind(step, AllocationStep.LS, priceFlow, tile, c);
            bind(step, AllocationStep.LU, mismatchFlow, tile, c);
            bind(step, AllocationStep.DEMAND, setup.demand(), tile, c);
            bind(step, AllocationStep.LOWER, box.lower(), tile, c);
            bind(step, AllocationStep.UPPER, box.upper(), tile, c);
            bind(step, AllocationStep.SQUARE, cost.square(), tile, c);
            bind(step, AllocationStep.SLOPE, cost.slope(), tile, c);
            if (kink != null) {
                bind(step, AllocationStep.KINK, kink.position(), tile, c);
                bind(step, AllocationStep.WEIGHT, kink.weight(), tile, c);
                bind(step, AllocationStep.TIE, kink.tie(), tile, c);
            }
            step.run(tile.count(), kink != null);
        }
        shared.written(tile, 1 - now);
    }

    private static void bind(AllocationStep step, int role, Field field, Tile tile, int c) {
        step.bind(role, field.data(), field.offset(tile, c));
    }

    private static void bind(AllocationStep step, int role, Planes planes, Tile tile, int c) {
        step.bind(role, planes.data(), planes.at(c, tile.from()));
    }
}
