package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.kernel.Dense;
import org.kronflow.residual.Assessment;

/**
 * Checks whether Newton's step is a direction of endless descent. It follows the step from a feasible point to 1e60
 * times the point's size: every limit must still hold there, and the cost must fall without settling.
 */
final class Ray {
    /** Terms that cancel to this share along the ray count as cancelling exactly. */
    private static final double CANCELLATION = 1e-10;

    private final NewtonSystem system;
    private final Model model;
    private final double[] mean;

    Ray(NewtonSystem system) {
        this.system = system;
        model = system.model;
        mean = new double[model.common];
    }

    /** If it is, the steps are left holding the direction. {@code growth} is the largest step against its extent. */
    boolean descends(double growth, double costHere) {
        double[][] steps = Arrays.stream(system.members)
                .map(members -> members.steps.clone())
                .toArray(double[][]::new);
        // Variables that have an optimum still jitter about it, and are left out.
        for (double share : new double[] {1e-9, 1e-3, 0.3}) {
            system.pass.run((agent, worker, _, _) -> keepGrowing(agent, worker, share * growth));
            if (keepsCoupling() && falls(growth, costHere)) {
                return true;
            }
        }
        for (int b = 0; b < steps.length; b++) {
            System.arraycopy(steps[b], 0, system.members[b].steps, 0, steps[b].length);
        }
        return false;
    }

    private void keepGrowing(int agent, int worker, double least) {
        Members members = system.desks[worker].barrier(agent).members;
        int member = agent - members.program.batch().first;
        for (int k = 0; k < members.variables; k++) {
            boolean relaxation = k == 0 && !members.program.limits().isEmpty();
            if (relaxation
                    || Math.abs(members.steps[member * members.variables + k])
                            < least * members.memory[members.extent(member) + k]) {
                members.steps[member * members.variables + k] = 0;
            }
        }
    }

    /** The steps must balance in allocation, and agree elsewhere. */
    private boolean keepsCoupling() {
        int n = model.common;
        Tally sums = system.pass.run((agent, worker, _, tally) -> forEachCoupled(agent, worker, (c, step) -> {
            tally.add(c, step);
            tally.add(n + c, model.priced ? Math.abs(step) : 1);
        }));
        Arrays.setAll(mean, c -> Assessment.share(sums.of(c), sums.of(n + c)));
        if (model.priced) {
            return Dense.maxAbs(mean, 0, n) <= CANCELLATION;
        }
        return system.pass
                        .run((agent, worker, _, tally) -> forEachCoupled(
                                agent,
                                worker,
                                (c, step) -> tally.raise(
                                        Tally.Peak.SPREAD,
                                        Assessment.share(Math.abs(step - mean[c]), Math.abs(mean[c])))))
                        .of(Tally.Peak.SPREAD)
                <= CANCELLATION;
    }

    private interface Component {
        void accept(int place, double step);
    }

    private void forEachCoupled(int agent, int worker, Component action) {
        Desk desk = system.desks[worker];
        Members members = desk.barrier(agent).members;
        Program program = members.program;
        int at = (agent - program.batch().first) * members.variables;
        for (int k = desk.couple(agent) - 1; k >= 0; k--) {
            action.accept(desk.places[k], members.steps[at + desk.coupled[k]]);
        }
    }

    private boolean falls(double growth, double costHere) {
        double last = costHere;
        double lastFall = 0;
        for (double distance : new double[] {1e20, 1e40, 1e60}) {
            Tally far = system.pass.run((agent, worker, _, tally) -> {
                Barrier barrier = system.desks[worker].barrier(agent);
                barrier.circuit.cancellation = CANCELLATION;
                barrier.evaluate(agent, distance / growth, tally);
                barrier.circuit.cancellation = 0;
                tally.add(Tally.Sum.COST, barrier.circuit.value[barrier.circuit.cost]);
                tally.add(Tally.Sum.GROSS, Math.abs(barrier.circuit.value[barrier.circuit.cost]));
                tally.raise(Tally.Peak.UNMET, barrier.holds(CANCELLATION) ? 0 : 1);
            });
            double fall = last - far.of(Tally.Sum.COST);
            if (far.of(Tally.Peak.UNMET) > 0
                    || !(fall > 0.5 * lastFall && fall >= 100 * CANCELLATION * far.of(Tally.Sum.GROSS))) {
                return false;
            }
            last = far.of(Tally.Sum.COST);
            lastFall = fall;
        }
        return true;
    }
}
