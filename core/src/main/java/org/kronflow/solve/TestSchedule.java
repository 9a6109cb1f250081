package org.kronflow.solve;

import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Ledger;
import org.kronflow.run.Assembly;

/**
 * When to test. That depends on nothing but counts, so a run ends at the same state whether or not it was observed,
 * interrupted or resumed.
 */
final class TestSchedule {
    /** The least steps between tests; later, this share of the run. */
    private static final long SPACING = 20;

    private static final long THINNING = 32;
    /** Without a tolerance, the state is only looked at for a blow-up, and less often. */
    private static final long GLANCE_SPACING = 256;
    /** Tests may take this work, which nobody notices, and beyond it this share of the steps'. */
    private static final double FREE_WORK = 0.05 * Budget.SECOND;

    private static final double SHARE = 0.06;
    /** The passes over the agents' formulas in one test, apart from local solves. */
    private static final double PASSES = 10;

    private final Ledger.Cell testWork;
    private final Ledger.Cell localWork;
    private final Ledger.Cell lastTest;

    TestSchedule(Ledger ledger) {
        testWork = ledger.number("test work");
        localWork = ledger.number("local work");
        lastTest = ledger.number("last test");
    }

    /** The first chance of a test at or after so many steps. */
    static long next(long from, boolean hasTolerance) {
        long taken = hasTolerance ? 0 : GLANCE_SPACING;
        while (taken < from) {
            taken += hasTolerance ? Math.max(SPACING, taken / THINNING) : Math.max(GLANCE_SPACING, taken / 2);
        }
        return taken;
    }

    /** Books the local solves since the last call as the method's. */
    void bookSteps(Domain domain) {
        localWork.add(domain.takeLocalWork());
    }

    /** What the run's steps have cost. */
    double stepWork(Assembly assembly) {
        return localWork.get() + assembly.work.ofSteps(assembly.channels.steps());
    }

    /** Whether a chance is taken. One always is when the run has doubled, so that it cannot go on far past its answer. */
    boolean affords(Assembly assembly, long taken) {
        bookSteps(assembly.domain);
        return taken >= 2 * lastTest.get() || testWork.get() <= FREE_WORK + SHARE * stepWork(assembly);
    }

    void bookTest(Assembly assembly, long taken) {
        testWork.add(assembly.domain.takeLocalWork()
                + PASSES * assembly.traits.evaluationWork()
                + 2 * assembly.traits.projectionWork());
        lastTest.set((double) taken);
    }

    void reset() {
        testWork.set(0);
        lastTest.set(0);
    }
}
