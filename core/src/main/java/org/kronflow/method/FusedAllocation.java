package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.function.Planes;
import org.kronflow.function.Separable;
import org.kronflow.graph.Graph;
import org.kronflow.integrate.Integration;
import org.kronflow.kernel.AllocationStep;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.parallel.Halo;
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
final class FusedAllocation implements Integration.Shortcut {
    /** The bytes of a moving front that should stay in a core's own cache, and the bytes an agent adds to it. */
    private static final double FRONT_BYTES = 1 << 20;

    private static final double AGENT_BYTES = 110;

    private final Setup setup;
    private final AllocationGains gains;
    private final Separable cost;
    private final Separable.@Nullable Kink kink;
    private final Box box;
    private final Field x;
    private final Field w;
    private final Field[] s;
    private final Field[] u;
    private final Field priceFlow;
    private final Field mismatchFlow;
    private final Laplacian laplacian;
    private final Halo[] halos;
    private final double arcs;
    private final AllocationStep[] steps;
    private final @Nullable Wavefront wavefront;
    private final Sweep single = tile -> step(tile, 0);
    private final Sweep blocked;
    private boolean primed;

    /** Null where the problem has another shape. */
    static @Nullable FusedAllocation of(Setup setup, AllocationGains gains, Field[] state, Field u) {
        Separable cost = setup.layout.onlySeparable();
        boolean fits = cost != null
                && cost.kinks().size() <= 1
                && setup.topology() instanceof Graph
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
        s = new Field[] {state[1], setup.buffer()};
        u = new Field[] {mismatch, setup.buffer()};
        priceFlow = setup.scratch();
        mismatchFlow = setup.scratch();
        laplacian = setup.channels.laplacians(Channels.Weighting.GIVEN)[0];
        arcs = setup.channels.weights(Channels.Weighting.GIVEN)[0].arcs();
        halos = new Halo[] {setup.network.halo(x.width()), setup.network.halo(x.width())};
        steps = Stream.generate(AllocationStep::new)
                .limit(setup.domain.workers())
                .toArray(AllocationStep[]::new);
        Wavefront front = setup.network.wavefront(FRONT_BYTES / (AGENT_BYTES * x.width()));
        wavefront = front;
        blocked = tile -> step(tile, requireNonNull(front).level(tile) % 2);
    }

    @Override
    public void steps(double h, long count) {
        if (!primed) prime();
        for (AllocationStep step : steps) step.gains(h, gains.k1(), gains.k2(), gains.k3());
        for (long left = count; left > 0; ) {
            int taken = wavefront != null && left >= wavefront.depth() ? wavefront.depth() : 1;
            if (wavefront != null && taken > 1) {
                wavefront.run(blocked);
            } else {
                halos[0].begin(s[0]);
                halos[1].begin(u[0]);
                setup.sweep(single);
            }
            if (taken % 2 == 1) {
                s[0].swap(s[1]);
                u[0].swap(u[1]);
            }
            left -= taken;
        }
        setup.channels.count(2 * arcs * (double) count);
        setup.countGradients(count);
    }

    private void prime() {
        TileMap projection = setup.operators().projection();
        setup.sweep(tile -> {
            projection.apply(tile, priceFlow, x);
            tile.combine(u[0], 1, w, -1, priceFlow, 1, setup.demand());
        });
        primed = true;
    }

    private void step(Tile tile, int now) {
        laplacian.apply(tile, priceFlow, s[now], x.width());
        laplacian.apply(tile, mismatchFlow, u[now], x.width());
        AllocationStep step = steps[tile.worker()];
        for (int c = 0; c < x.width(); c++) {
            bind(step, AllocationStep.X, x, tile, c);
            bind(step, AllocationStep.W, w, tile, c);
            bind(step, AllocationStep.S, s[now], tile, c);
            bind(step, AllocationStep.NEXT_S, s[1 - now], tile, c);
            bind(step, AllocationStep.U, u[now], tile, c);
            bind(step, AllocationStep.NEXT_U, u[1 - now], tile, c);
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
    }

    private static void bind(AllocationStep step, int role, Field field, Tile tile, int c) {
        step.bind(role, field.data(), field.offset(tile, c));
    }

    private static void bind(AllocationStep step, int role, Planes planes, Tile tile, int c) {
        step.bind(role, planes.data(), planes.at(c, tile.from()));
    }
}
