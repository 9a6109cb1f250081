package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.residual.Assessment;

/**
 * Guesses how large each limit's terms are going to be, which a start of zero does not show. It fits a size to every
 * variable and limit so that, in logarithms, the slopes and offsets of all limits are as near to 1 as they can be.
 */
final class Equilibration {
    private static final int PASSES = 25;

    private final NewtonSystem system;
    private final Model model;

    /** The logarithm of each common variable's size. Those of private variables lie in the agents' steps. */
    private final double[] logs;

    private final Pass.Visit fit = this::fit;
    private final double[][] sums;
    private double level;
    private boolean last;

    Equilibration(NewtonSystem system) {
        this.system = system;
        model = system.model;
        logs = new double[model.common];
        sums = new double[system.desks.length][2 * model.widest];
    }

    /** Leaves the guess as each limit's size. */
    void run() {
        int n = model.common;
        Arrays.fill(logs, 0);
        level = 0;
        for (Members members : system.members) {
            Arrays.fill(members.steps, 0);
        }
        for (int pass = 1; pass <= PASSES; pass++) {
            last = pass == PASSES;
            Tally tally = system.pass.run(fit);
            // Only offsets tie the sizes to a level, and they may be few, so the level is set at once.
            level = Assessment.share(tally.of(Tally.Sum.SLOPE), tally.of(Tally.Sum.TERMS));
            double change = Math.abs(level);
            for (int c = 0; c < n; c++) {
                double move = Assessment.share(tally.of(c), tally.of(n + c));
                logs[c] += move + (tally.of(n + c) > 0 ? level : 0);
                change = Math.max(change, Math.abs(move));
            }
            pass = change < 0.05 && pass > 1 && !last ? PASSES - 1 : pass;
        }
    }

    private void fit(int agent, int worker, int chunk, Tally tally) {
        Desk desk = system.desks[worker];
        Barrier barrier = desk.barrier(agent);
        Members members = barrier.members;
        Circuit circuit = barrier.circuit;
        int member = agent - members.program.batch().first;
        int at = member * members.variables;
        double[] own = members.steps;
        double[] sum = sums[worker];
        Arrays.fill(sum, 0);
        int coupled = desk.couple(agent);
        for (int k = 0; k < members.variables; k++) {
            own[at + k] += level;
        }
        for (int k = 0; k < coupled; k++) {
            own[at + desk.coupled[k]] = logs[desk.places[k]];
        }
        barrier.evaluate(agent, 0, tally);
        for (int row = 0; row < circuit.rows.length; row++) {
            SparseVector slopes = circuit.gradientOf(circuit.rows[row]);
            double offset = Math.abs(circuit.excess(row));
            double mean = 0;
            double most = Double.NEGATIVE_INFINITY;
            for (int p = 0; p < slopes.count; p++) {
                double term = logTerm(slopes, p, own, at);
                mean += term / slopes.count;
                most = Math.max(most, term);
            }
            if (!Double.isFinite(mean + most + offset)) {
                continue;
            }
            members.set(member, row, Members.Row.SIZE, Math.exp(most));
            if (offset > 1e-9 * circuit.gross(row)) {
                tally.add(Tally.Sum.SLOPE, Math.log(offset) - mean);
                tally.add(Tally.Sum.TERMS, 1);
                mean += (Math.log(offset) - mean) / (slopes.count + 1);
            } else if (slopes.count == 1) {
                continue;
            }
            for (int p = 0; p < slopes.count; p++) {
                sum[2 * slopes.indices[p]] += mean - logTerm(slopes, p, own, at);
                sum[2 * slopes.indices[p] + 1]++;
            }
        }
        for (int k = 0; k < members.variables; k++) {
            own[at + k] += Assessment.share(sum[2 * k], sum[2 * k + 1]);
        }
        for (int k = 0; k < coupled; k++) {
            tally.add(desk.places[k], sum[2 * desk.coupled[k]]);
            tally.add(model.common + desk.places[k], sum[2 * desk.coupled[k] + 1]);
        }
    }

    private static double logTerm(SparseVector slopes, int p, double[] logs, int at) {
        return Math.log(Math.abs(slopes.values[slopes.indices[p]])) + logs[at + slopes.indices[p]];
    }
}
