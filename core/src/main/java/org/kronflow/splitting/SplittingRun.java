package org.kronflow.splitting;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Method;
import org.kronflow.layout.IslandMeans;
import org.kronflow.optimality.Finding;
import org.kronflow.optimality.Judge;
import org.kronflow.optimality.Shortfall;
import org.kronflow.parallel.AgentStore;
import org.kronflow.residual.Assessment;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;

/**
 * Runs a splitting, and reviews its progress at rounds that double. Where that stalls, Newton's method takes over if
 * {@code auto} may choose. Otherwise a proof of infeasibility is sought on the side, and the run goes on undisturbed.
 */
public final class SplittingRun implements Method, Run {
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

    private final Assembly assembly;
    private final Splitting splitting;
    private final boolean costless;
    private final double tolerance;
    private final double[] saved;
    private final Assessment own = new Assessment();

    private @Nullable Finding finding;

    /** With {@code exactMeans}, agents that share one variable hear its mean in place of their neighbours. */
    public SplittingRun(Assembly assembly, boolean exactMeans) {
        this.assembly = assembly;
        assembly.require(!assembly.settings.impaired(), "needs a perfect network");
        assembly.theory.usesUnion().convex();
        costless = assembly.layout.rules().costless();
        tolerance = Math.min(1e-6, assembly.settings.tolerance() > 0 ? assembly.settings.tolerance() : 1);
        splitting = splitting(assembly, costless, exactMeans);
        // Format 1 ends with the memory of a second local solver, which is no longer needed.
        assembly.ledger.keep("unused", AgentStore.NONE);
        saved = assembly.ledger.numbers("splitting", 4);
        begin();
    }

    private static Splitting splitting(Assembly assembly, boolean ofViolation, boolean exactMeans) {
        return assembly.layout.rules().ragged()
                ? new BlockSplitting(assembly, ofViolation)
                : new NodeSplitting(assembly, ofViolation, exactMeans);
    }

    private void begin() {
        saved[MODE] = costless ? MEETING_LIMITS : SOLVING;
        saved[REVIEW_AT] = FIRST_REVIEW;
        saved[LAST_GAP] = Double.MAX_VALUE;
    }

    @Override
    public void step() {
        advance(1, 0);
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
        boolean overdue = rounds >= 1500 + 20.0 * assembly.agents();
        if (!overdue && (saved[MODE] == SOLVABLE || !stalled())) {
            return;
        }
        Judge judge = assembly.judge();
        if (!overdue && judge.surelySolvable()) {
            saved[MODE] = SOLVABLE;
        } else if (!overdue && assembly.layout.problem().hasUsage() && judge.isCrowd()) {
            finding = seekProof();
            saved[MODE] = finding != null ? NO_OPTIMUM : saved[MODE];
        } else if (assembly.settings.automatic() && judge.model() != null) {
            saved[MODE] = GAVE_UP;
        } else {
            finding = seekProof();
            saved[MODE] = finding != null ? NO_OPTIMUM : judge.model() != null ? SETTLED : saved[MODE];
        }
    }

    private boolean stalled() {
        splitting.assess(own, false);
        double last = saved[LAST_GAP];
        saved[LAST_GAP] = own.worst();
        return !(own.worst() <= tolerance || own.worst() < 0.7 * last);
    }

    private @Nullable Finding seekProof() {
        Judge judge = assembly.judge();
        if (assembly.layout.problem().hasUsage() && judge.isCrowd()) {
            return Shortfall.proved(
                    assembly.layout,
                    assembly.demand(),
                    (int) splitting.restarts().rounds() / 4);
        }
        return judge.model() != null || judge.surelySolvable() ? judge.finding() : probe();
    }

    /** Minimises the total violation for twice the run's rounds. A positive minimum that is stationary is a proof. */
    private @Nullable Finding probe() {
        if (!assembly.traits.hasSets() && assembly.layout.conditions() == 0) {
            return null;
        }
        Assembly aside = new Assembly(assembly.layout, "", assembly.settings, false);
        Splitting probe = splitting(aside, true, false);
        for (int round = 1; round <= 2 * splitting.restarts().rounds(); round++) {
            probe.advance(1);
            if (round % 20 == 0) {
                probe.assess(own, true);
                if (own.feasibility <= tolerance && (assembly.layout.rules().priced() || own.consensus <= tolerance)) {
                    return null;
                }
                if (Math.max(own.stationarity, own.consensus) <= tolerance && own.costError <= 1e-5 * own.objective) {
                    return Finding.infeasible(!assembly.convexityInDoubt(), probe.answer(), own.objective);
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
    public @Nullable Finding finding() {
        if (finding == null && saved[MODE] == NO_OPTIMUM) {
            finding = seekProof();
            saved[MODE] = finding == null ? SETTLED : NO_OPTIMUM;
        }
        return finding;
    }

    /** Newton's method may have failed anywhere, so its point is not taken; and it gets no second turn. */
    @Override
    public void takeOver(Field point) {
        saved[MODE] = SETTLED;
    }

    @Override
    public void restart() {
        splitting.reanchor();
        finding = null;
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
}
