package org.kronflow.method;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.parallel.Budget;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.run.Work;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Bounds;
import org.kronflow.verdict.Judge;
import org.kronflow.verdict.Shortfall;
import org.kronflow.verdict.Verdict;

/**
 * Runs a splitting, and reviews its progress at rounds that double. Where that stalls, Newton's method takes over if
 * {@code auto} may choose. Otherwise a proof of infeasibility is sought on the side, and the run goes on undisturbed.
 */
public final class SplittingRun implements Run {
    private static final int MODE = 0;
    private static final int REVIEW_AT = 1;
    private static final int LAST_GAP = 2;
    private static final int OWED = 3;

    // The modes, as checkpoints number them.
    private static final int SOLVING = 0;
    private static final int MEETING_LIMITS = 1;
    private static final int SOLVABLE = 2;
    private static final int NO_OPTIMUM = 3;
    private static final int SETTLED = 4;
    private static final int GAVE_UP = 5;

    private static final int FIRST_REVIEW = 100;
    /** A run has stalled if twice its rounds have not cut its residual to this share. */
    private static final double PROGRESS = 0.7;
    /** Past so many rounds, and so many more per agent, even steady progress is too slow. */
    private static final double USUAL_ROUNDS = 1500;

    private static final double ROUNDS_PER_AGENT = 20;
    /** Newton's method may be estimated at so many times the work of a run that has stalled, and at a share of any other's. */
    private static final double AFTER_STALL = 10;

    private static final double AFTER_PROGRESS = 0.5;
    /** A proof that there is no optimum is worth this work even in a short run. */
    private static final double LEAST_INQUIRY = Budget.SECOND;

    private final Assembly assembly;
    private final Splitting splitting;
    private final boolean costless;
    /** Whether Newton's method would take over. */
    private final boolean mayGiveUp;

    private final double tolerance;
    private final double[] saved;
    private final Assessment own = new Assessment();

    private @Nullable Verdict certificate;

    /** With {@code exactMeans}, agents that share one variable hear its mean in place of their neighbours. */
    public SplittingRun(Assembly assembly, boolean exactMeans) {
        this.assembly = assembly;
        assembly.require(!assembly.settings.impaired(), "needs a perfect network");
        assembly.theory.usesUnion().convex();
        costless = assembly.layout.goal() == Goal.FEASIBLE_POINT;
        mayGiveUp = assembly.settings.automatic() || exactMeans;
        tolerance = Math.min(1e-6, assembly.settings.tolerance() > 0 ? assembly.settings.tolerance() : 1);
        splitting = splitting(assembly, costless, exactMeans);

        saved = assembly.ledger.numbers("splitting", 4);
        begin();
    }

    private static Splitting splitting(Assembly assembly, boolean ofViolation, boolean exactMeans) {
        return assembly.layout.coupling() == Coupling.COPIES
                ? new BlockSplitting(assembly, ofViolation)
                : new NodeSplitting(assembly, ofViolation, exactMeans);
    }

    private void begin() {
        saved[MODE] = costless ? MEETING_LIMITS : SOLVING;
        saved[REVIEW_AT] = FIRST_REVIEW;
        saved[LAST_GAP] = Double.MAX_VALUE;
    }

    @Override
    public long advance(long most, double until) {
        // A step is one exchange, so a round of two exchanges is paid for over two steps.
        if (saved[OWED] > 0) {
            saved[OWED]--;
            return 1;
        }
        if (followsTime()) {
            // An anchor belongs to the problem of its own instant.
            splitting.reanchor();
        }
        double untilReview = saved[REVIEW_AT] - splitting.restarts().rounds();
        long taken = splitting.advance(untilReview > 0 ? Math.min(most, (long) untilReview) : most);
        saved[OWED] = splitting.exchanges() - 1;
        assembly.work.add(0, taken);
        double rounds = splitting.restarts().rounds();
        if (rounds >= saved[REVIEW_AT] && saved[MODE] <= SOLVABLE && assembly.settings.tolerance() > 0) {
            saved[REVIEW_AT] = 2 * rounds;
            review(rounds);
        }
        return taken;
    }

    private void review(double rounds) {
        Bounds bounds = assembly.judge().bounds;
        boolean overdue = rounds >= USUAL_ROUNDS + ROUNDS_PER_AGENT * assembly.agents();
        if (!overdue && saved[MODE] == SOLVABLE) {
            return;
        }
        boolean stalled = overdue || stalled();
        double spent = rounds * Work.ofProxRound(assembly.layout);
        if (!overdue
                && assembly.layout.width() == 1
                && assembly.layout.coupling() == Coupling.BALANCE
                && assembly.traits.closedProxes()
                && (!stalled || bounds.hasPricedOptimum())) {
            saved[MODE] = stalled ? SOLVABLE : saved[MODE];
        } else if (mayGiveUp
                && bounds.isWithin(stalled ? Math.max(LEAST_INQUIRY, AFTER_STALL * spent) : AFTER_PROGRESS * spent)) {
            saved[MODE] = GAVE_UP;
        } else if (stalled) {
            certificate = seekProof();
            saved[MODE] = certificate != null ? NO_OPTIMUM : !mayGiveUp && bounds.isSettled() ? SETTLED : saved[MODE];
        }
    }

    /** Residuals that a bound refutes count as large. */
    private boolean stalled() {
        Judge judge = assembly.judge();
        judge.clock.start();
        splitting.assess(own, false);
        if (own.meets(tolerance)) {
            judge.bounds.confirm(this, own);
        }
        judge.clock.stop();
        double last = saved[LAST_GAP];
        saved[LAST_GAP] = own.worst();
        return !(own.worst() <= tolerance || own.worst() < PROGRESS * last);
    }

    private @Nullable Verdict seekProof() {
        Judge judge = assembly.judge();
        double rounds = splitting.restarts().rounds();
        Verdict proof = judge.bounds.certificate(Math.max(LEAST_INQUIRY, rounds * Work.ofProxRound(assembly.layout)));
        if (proof != null || judge.bounds.isSettled()) {
            return proof;
        }
        judge.clock.start();
        proof = assembly.layout.problem().hasUsage() && assembly.traits.closedProxes()
                ? Shortfall.proved(assembly.layout, assembly.demand(), (int) rounds / 4)
                : probe();
        judge.clock.stop();
        return proof;
    }

    /** Minimises the total violation for twice the run's rounds. A positive minimum that is stationary suggests that no point is feasible. */
    private @Nullable Verdict probe() {
        if (!assembly.traits.hasSets() && assembly.layout.conditions() == 0) {
            return null;
        }
        Assembly aside = new Assembly(assembly.layout, "", assembly.settings, false);
        Splitting probe = splitting(aside, true, false);
        for (int round = 1; round <= 2 * splitting.restarts().rounds(); round++) {
            probe.advance(1);
            if (assembly.domain.isInterrupted()) {
                return null;
            }
            if (round % 20 == 0) {
                probe.assess(own, true);
                if (own.feasibility <= tolerance
                        && (assembly.layout.coupling() == Coupling.BALANCE || own.consensus <= tolerance)) {
                    return null;
                }
                if (Math.max(own.stationarity, own.consensus) <= tolerance && own.costError <= 1e-5 * own.objective) {
                    return Verdict.infeasible(Evidence.RESIDUALS, probe.answer(), own.objective);
                }
            }
        }
        return null;
    }

    @Override
    public List<String> explain() {
        return splitting.explain();
    }

    @Override
    public void assess(Assessment into) {
        splitting.assess(into, false);
    }

    @Override
    public Field answer() {
        return splitting.answer();
    }

    @Override
    public @Nullable IslandMeans prices() {
        return splitting.prices();
    }

    @Override
    public boolean concluded() {
        return saved[MODE] == NO_OPTIMUM || gaveUp();
    }

    @Override
    public boolean gaveUp() {
        return saved[MODE] == GAVE_UP;
    }

    @Override
    public @Nullable Verdict certificate() {
        if (certificate == null && saved[MODE] == NO_OPTIMUM) {
            certificate = seekProof();
            saved[MODE] = certificate == null ? SETTLED : NO_OPTIMUM;
        }
        return certificate;
    }

    /** Newton's method may have failed anywhere, so its point is not taken; and it gets no second turn. */
    @Override
    public void takeOver(Field point) {
        saved[MODE] = SETTLED;
    }

    @Override
    public void restart() {
        splitting.reanchor();
        certificate = null;
        begin();
    }

    @Override
    public @Nullable Field estimate() {
        return splitting.estimate();
    }

    @Override
    public boolean followsTime() {
        return splitting.followsTime();
    }

    @Override
    public boolean followsDemand() {
        return true;
    }
}
