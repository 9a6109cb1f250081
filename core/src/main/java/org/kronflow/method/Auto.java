package org.kronflow.method;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Method;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Operators;
import org.kronflow.parallel.AgentStore;
import org.kronflow.problem.Family;
import org.kronflow.tile.Field;

/**
 * Runs a splitting, and tells infeasible problems from slow ones. When the constraints stop getting closer to being
 * met, it minimises the total violation instead: a positive minimum is a proof, and zero sends it back to the cost.
 */
final class Auto implements Method, Run {
    private static final int MODE = 0;
    private static final int REVIEW_AT = 1;
    private static final int LAST_GAP = 2;
    private static final int OWED = 3;

    private static final int SOLVING = 0;
    private static final int PROBING = 1;
    private static final int KNOWN_FEASIBLE = 2;
    private static final int INFEASIBLE = 3;

    private static final int FIRST_REVIEW = 100;

    private final Setup setup;
    private final Splitting splitting;
    private final boolean costless;
    private final double tolerance;
    private final double[] saved;
    private final Assessment own = new Assessment();
    private final @Nullable Batched costProx;
    private @Nullable Batched violationProx;

    Auto(Setup setup) {
        this.setup = setup;
        setup.require(!setup.settings.impairments().any(), "needs a perfect network");
        setup.theory.usesUnion().convex();
        costless = setup.family() == Family.FEASIBILITY;
        tolerance = Math.min(1e-6, setup.settings.tolerance() > 0 ? setup.settings.tolerance() : 1);
        splitting = setup.family() == Family.PARTITIONED ? new BlockSplitting(setup) : new NodeSplitting(setup);
        costProx = costless
                ? null
                : setup.warm(setup.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.TRACKING));
        setup.ledger.keep(new LazyMemory());
        saved = setup.ledger.numbers(4);
        begin();
    }

    private void begin() {
        // Bounds alone are tested against the demand before the run starts.
        boolean safe = setup.traits.onlyBoxes() && (setup.family() == Family.ALLOCATION || !setup.traits.hasSets());
        enter(costless ? PROBING : safe ? KNOWN_FEASIBLE : SOLVING);
    }

    private void enter(int mode) {
        saved[MODE] = mode;
        saved[REVIEW_AT] = mode == PROBING ? 20 : FIRST_REVIEW;
        saved[LAST_GAP] = Double.MAX_VALUE;
    }

    private boolean probing() {
        return saved[MODE] == PROBING || saved[MODE] == INFEASIBLE;
    }

    private Batched violationProx() {
        if (violationProx == null) {
            violationProx = setup.operators().violationProx(true, Operators.Accuracy.TRACKING);
        }
        return violationProx;
    }

    @Override
    public void step() {
        // A step is one exchange, so a round of two exchanges is paid for over two steps.
        if (saved[OWED] > 0) {
            saved[OWED]--;
            return;
        }
        saved[OWED] = splitting.round(probing() || costProx == null ? violationProx() : costProx) - 1;
        setup.countSolves(setup.agents());
        double rounds = splitting.restarts().rounds();
        if (rounds < saved[REVIEW_AT] || saved[MODE] > PROBING) {
            return;
        }
        saved[REVIEW_AT] = rounds + (probing() ? Math.max(20, Math.floor(rounds / 16)) : rounds);
        splitting.assess(own, probing());
        if (probing()) {
            judgeProbe();
        } else {
            judgeProgress();
        }
    }

    private void judgeProgress() {
        double gap = setup.family() == Family.ALLOCATION ? own.feasibility : Math.max(own.feasibility, own.consensus);
        if (gap > tolerance && !(gap < 0.7 * saved[LAST_GAP])) {
            enter(PROBING);
            splitting.reset();
        } else {
            saved[LAST_GAP] = gap;
        }
    }

    private void judgeProbe() {
        boolean agreed = setup.family() == Family.ALLOCATION || own.consensus <= tolerance;
        if (own.feasibility <= tolerance && agreed) {
            if (!costless) {
                enter(KNOWN_FEASIBLE);
                splitting.reset();
            }
        } else if (Math.max(own.stationarity, own.consensus) <= tolerance
                && own.costError <= 1e-5 * own.objective
                && own.feasibility > tolerance) {
            enter(INFEASIBLE);
        }
    }

    @Override
    public long advance(long most, double until) {
        step();
        return 1;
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
    public boolean provedInfeasible() {
        return saved[MODE] == INFEASIBLE;
    }

    @Override
    public void restart() {
        if (probing() && !costless) {
            splitting.reset();
        } else {
            splitting.reanchor();
        }
        begin();
    }

    @Override
    public void describe(Map<String, Object> details) {
        if (!provedInfeasible()) {
            return;
        }
        splitting.assess(own, true);
        details.put("violation", own.objective);
    }

    /** The violation's local solvers, which most runs never need. */
    private final class LazyMemory implements AgentStore {
        private @Nullable AgentStore memory;

        private AgentStore memory() {
            if (memory == null) {
                memory = violationProx().memory(setup.layout);
            }
            return memory;
        }

        @Override
        public int size(int agent) {
            return violationProx == null ? 0 : memory().size(agent);
        }

        @Override
        public void save(int agent, double[] into, int at) {
            if (violationProx != null) {
                memory().save(agent, into, at);
            }
        }

        @Override
        public void restore(int agent, double[] from, int at, int size) {
            if (size > 0) {
                memory().restore(agent, from, at, size);
            }
        }
    }
}
