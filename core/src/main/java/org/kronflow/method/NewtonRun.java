package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.family.FamilyType;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.newton.InteriorPoint;
import org.kronflow.newton.Model;
import org.kronflow.newton.Solution;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Ledger;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.verdict.Certificates;
import org.kronflow.verdict.Verdict;
import org.kronflow.verdict.Violations;

/**
 * The interior-point method as the agents run it. Each of its sums over the agents goes up a spanning tree and comes
 * down again. The sums are taken directly, and an iteration's result is held back until their rounds have passed.
 */
final class NewtonRun implements Run {
    /** The stated cost may differ from the method's own by this share, which is far above the last shifts' effect. */
    private static final double AGREEMENT = 1e-3;

    private final Assembly assembly;
    private final Layout layout;
    private final Model model;
    private final Budget budget;
    private final InteriorPoint method;
    private final Solution solution;
    private final int roundsPerSum;
    private final Field answer;
    private final Field price;
    private final Ledger.Cell roundsOwed;
    private final Ledger.Cell messagesPerRound;
    private final IslandMeans prices;
    private final Sweep addPrices;
    private final @Nullable Violations violations;
    private double objective;
    private boolean described;
    private boolean exhausted;
    private @Nullable Verdict certificate;

    /** With {@code central}, a sum takes one round. */
    NewtonRun(Assembly assembly, boolean central) {
        this.assembly = assembly;
        layout = assembly.layout;
        assembly.require(!assembly.settings.impaired(), "needs a perfect network");
        assembly.require(!assembly.settings.moving(), "cannot follow a problem that changes with time");
        Model known = assembly.judge().bounds.model();
        assembly.require(known != null, "needs formulas and built-in sets, and takes kinks only where they are convex");
        model = requireNonNull(known);
        assembly.theory.usesUnion().convex();
        budget = new Budget(assembly.domain, assembly.settings.workLimit());
        method = new InteriorPoint(
                model, assembly.ledger, assembly.settings.tolerance(), layout.goal() == Goal.FEASIBLE_POINT, budget);
        solution = method.solution();
        roundsPerSum = central
                ? 1
                : Math.max(1, 2 * treeDepth(layout.problem().topology().union()));
        answer = assembly.remember("newton points", layout.start());
        price = assembly.remember("newton prices", assembly.domain.field(layout.shared()));
        roundsOwed = assembly.ledger.number("newton rounds owed");
        messagesPerRound = assembly.ledger.number("newton messages");
        prices = new IslandMeans(layout, layout.shared());
        addPrices = tile -> prices.add(tile, price);
        violations = layout.goal() == Goal.FEASIBLE_POINT ? new Violations(layout) : null;
        if (layout.coupling() == Coupling.BALANCE && !layout.traits().hasStart()) {
            assembly.domain.sweep(tile -> tile.copy(answer, assembly.demand()));
        }
    }

    /** Of the breadth-first trees from each island's first node. */
    private static int treeDepth(Graph graph) {
        Rows rows = graph.rows();
        int[] levels = new int[graph.nodes()];
        int[] queue = new int[graph.nodes()];
        for (int root = 0, head = 0, tail = 0; root < levels.length; root++) {
            if (levels[root] == 0) {
                levels[root] = 1;
                queue[tail++] = root;
            }
            for (; head < tail; head++) {
                for (int arc = rows.start(queue[head]); arc < rows.end(queue[head]); arc++) {
                    if (levels[rows.heard(arc)] == 0) {
                        levels[rows.heard(arc)] = levels[queue[head]] + 1;
                        queue[tail++] = rows.heard(arc);
                    }
                }
            }
        }
        return Arrays.stream(levels).max().orElse(1) - 1;
    }

    @Override
    public long advance(long most, double until) {
        if (roundsOwed.get() == 0 && (method.phase().ended() || !iterate())) {
            return method.phase().ended() ? most : 0;
        }
        long taken = Math.min(most, (long) roundsOwed.get());
        roundsOwed.add((double) -taken);
        assembly.channels.count((double) taken * messagesPerRound.get(), 64.0 * layout.width());
        if (roundsOwed.get() == 0) {
            publish();
        }
        return taken;
    }

    /** Returns false if it was interrupted or is out of work, and then nothing has changed. */
    private boolean iterate() {
        long sums = method.sums();
        long evaluations = method.evaluations();
        try {
            method.iterate(answer);
        } catch (Budget.Exceeded e) {
            exhausted = !e.interrupted;
            return false;
        }
        roundsOwed.set((double) Math.max(1, method.sums() - sums) * roundsPerSum);
        messagesPerRound.set(2.0 * (assembly.agents() - layout.components().count()) / roundsPerSum);
        assembly.work.add(method.evaluations() - evaluations, 0);
        return true;
    }

    private void publish() {
        solution.writePoint(answer, true);
        if (layout.coupling() == Coupling.BALANCE) {
            double[] each = IntStream.range(0, prices.islands() * layout.shared())
                    .mapToDouble(solution::price)
                    .toArray();
            assembly.domain.sweep(tile -> prices.spread(tile, price, each));
        }
        described = false;
    }

    private boolean hasEnded() {
        return roundsOwed.get() == 0 && method.phase().ended();
    }

    @Override
    public void assess(Assessment into) {
        if (!described) {
            described = true;
            objective = violations != null
                    ? violations.total(answer)
                    : assembly.judge().bounds.inspector().inspect(answer, null).cost();
            assembly.domain.sweep(addPrices);
            prices.collect();
        }
        boolean optimal = hasEnded()
                && method.phase() == InteriorPoint.Phase.OPTIMAL
                && (violations != null
                        || solution.costIsZero()
                        || Math.abs(objective - solution.cost()) <= AGREEMENT * Math.abs(objective));
        double most = optimal && assembly.settings.tolerance() > 0 ? assembly.settings.tolerance() : 1;
        into.objective = objective;
        into.evidence = optimal ? Evidence.BOUND : null;
        into.feasibility = solution.violation();
        into.gap = violations != null ? 0 : Math.min(most, solution.relativeError());
        into.stationarity = violations != null ? 0 : Math.min(most, solution.relativeDecrement());
        into.consensus = 0;
        into.magnitude = 0;
        into.dualBound = optimal && layout.coupling() == Coupling.COPIES && solution.isConvex()
                ? Math.min(objective, solution.cost()) - solution.error()
                : Double.NaN;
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

    /** The method limits its own iterations, whose rounds grow with the graph. */
    @Override
    public long usualLimit() {
        return assembly.settings.tolerance() > 0 ? Long.MAX_VALUE : FamilyType.SHORT_STEPS;
    }

    @Override
    public boolean concluded() {
        return gaveUp() || (hasEnded() && assembly.settings.tolerance() > 0);
    }

    @Override
    public boolean gaveUp() {
        return exhausted || (hasEnded() && method.phase() == InteriorPoint.Phase.FAILED);
    }

    @Override
    public @Nullable Verdict certificate() {
        if (certificate == null && hasEnded()) {
            certificate = Certificates.of(solution, layout, budget);
        }
        return certificate;
    }

    @Override
    public void takeOver(Field point) {
        assembly.domain.sweep(tile -> tile.copy(answer, point));
        restart();
    }

    @Override
    public void restart() {
        method.reset();
        roundsOwed.set(0);
        described = false;
        certificate = null;
    }
}
