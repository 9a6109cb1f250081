package org.kronflow.run;

import org.kronflow.network.Ledger;

/** The gradients and local solves that agents have done. */
public final class Work {
    private final double[] counts;
    private double awake;

    Work(Ledger ledger, int agents) {
        counts = ledger.numbers("work", 2);
        awake = agents;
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
