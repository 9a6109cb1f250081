package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Method;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.newton.Averager;
import org.kronflow.newton.ChebyshevGossip;
import org.kronflow.newton.Model;
import org.kronflow.newton.PathFollower;
import org.kronflow.optimality.Finding;
import org.kronflow.residual.Assessment;
import org.kronflow.residual.Violations;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;

/** Newton's method on a barrier, whose steps the agents find by averaging: among neighbours, or exactly. */
@SuppressWarnings("EnumOrdinal") // State lies in flat arrays, which a checkpoint copies.
final class NewtonRun implements Method, Run {
    private final Assembly assembly;
    private final Model model;
    private final PathFollower follower;
    private final Field answer;
    private final IslandMeans prices;
    private final Sweep addPrices;
    private final @Nullable Violations violations;
    private long described = -1;
    private double objective;
    private @Nullable Finding finding;

    NewtonRun(Assembly assembly, boolean exactMeans) {
        this.assembly = assembly;
        Layout layout = assembly.layout;
        assembly.require(!assembly.settings.impaired(), "needs a perfect network");
        assembly.require(!assembly.settings.moving(), "cannot follow a problem that changes with time");
        Model known = assembly.judge().model();
        assembly.require(
                known != null,
                "needs formulas and built-in sets, on one island, with at most " + Model.MAX_VARIABLES + " variables");
        model = requireNonNull(known);
        assembly.theory.usesUnion().convex();
        boolean costless = assembly.layout.rules().costless();
        Averager averager = exactMeans
                ? Averager.exact(layout, model.common())
                : new ChebyshevGossip(layout, assembly.channels, assembly.ledger, model.common());
        follower = new PathFollower(model, averager, assembly.ledger, assembly.settings.tolerance(), costless);
        answer = assembly.domain.field(assembly.layout.width());
        prices = new IslandMeans(layout, model.common());
        addPrices = tile -> prices.add(tile, follower.prices());
        violations = costless ? new Violations(layout) : null;
    }

    @Override
    public void step() {
        follower.step();
        assembly.work.add(follower.takeEvaluations(), 0);
    }

    @Override
    public long advance(long most, double until) {
        step();
        return 1;
    }

    @Override
    public void assess(Assessment into) {
        long moment = 16 * follower.iterations() + follower.state().ordinal();
        if (moment != described) {
            described = moment;
            follower.write(answer, false);
            objective = violations != null
                    ? violations.total(answer)
                    : assembly.judge().inspector().cost(answer);
            assembly.domain.sweep(addPrices);
            prices.collect();
        }
        follower.assess(into);
        into.objective = objective;
        into.magnitude = 0;
        boolean bounded = into.proved && assembly.layout.rules().ragged() && !assembly.convexityInDoubt();
        into.dualBound = bounded ? Math.min(objective, follower.cost()) - follower.error() : Double.NaN;
    }

    @Override
    public Field answer() {
        return answer;
    }

    @Override
    public IslandMeans prices() {
        return prices;
    }

    @Override
    public boolean provesItself() {
        return true;
    }

    @Override
    public boolean concluded() {
        return follower.state().ended()
                && (assembly.settings.tolerance() > 0 || follower.state() == PathFollower.State.FAILED);
    }

    @Override
    public boolean gaveUp() {
        return follower.state() == PathFollower.State.FAILED;
    }

    @Override
    public @Nullable Finding finding() {
        if (finding == null) {
            finding = Finding.of(model, follower, assembly.layout);
        }
        return finding;
    }

    @Override
    public void takeOver(Field point) {
        follower.startFrom(point);
        described = -1;
    }

    @Override
    public void restart() {
        follower.write(answer, false);
        takeOver(answer);
    }
}
