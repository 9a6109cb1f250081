package org.kronflow.run;

import org.kronflow.language.Machine;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Traits;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Ledger;

/** The gradients and local solves that agents have done, and what they are estimated to cost. */
public final class Work {
    /** A fused loop takes about this share of the time that the tape needs for the same formula. */
    private static final double FUSED = 0.3;
    /** The passes over the tape in a local solve without a closed form, when it starts from the last answer. */
    private static final double LOCAL_PASSES = 300;
    /** What a round costs however few the agents are. */
    private static final double ROUND_OVERHEAD = 1000;

    private final Layout layout;
    private final double[] counts;
    private double awake;

    Work(Ledger ledger, Layout layout) {
        this.layout = layout;
        counts = ledger.numbers("work", 2);
        awake = layout.problem().agents();
    }

    /** The work of a round in which every agent takes a prox, in the units of a {@link Budget}. */
    public static double ofProxRound(Layout layout) {
        Traits traits = layout.traits();
        return ROUND_OVERHEAD
                + (traits.evaluationWork() + traits.projectionWork())
                        * (traits.closedProxes() && layout.coupling() != Coupling.COPIES ? 1 : LOCAL_PASSES);
    }

    /** The least that so many steps have cost, apart from iterative local solves. */
    public double ofSteps(long steps) {
        double rounds = Math.max(
                (double) steps, (gradients() + solves()) / layout.problem().agents());
        return rounds
                * FUSED
                * (layout.traits().evaluationWork() + layout.traits().projectionWork());
    }

    /** Only so many agents take part in the next step. */
    void setAwake(double agents) {
        awake = agents;
    }

    /** By every agent that is awake. */
    public void add(long gradients, long solves) {
        counts[0] += (double) gradients * awake;
        counts[1] += (double) solves * awake;
    }

    /** Of a stated method, so many times. */
    void add(Machine machine, Machine.Cost cost, long times) {
        add(times * cost.gradients(), times * cost.solves());
        machine.counts.add(cost, (double) times * awake);
    }

    public void addSolves(double solves) {
        counts[1] += solves;
    }

    void carry(Work earlier) {
        System.arraycopy(earlier.counts, 0, counts, 0, counts.length);
    }

    public double gradients() {
        return counts[0];
    }

    public double solves() {
        return counts[1];
    }
}
