package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.kronflow.formula.Frame;
import org.kronflow.formula.KinkStep;

/**
 * The multipliers and smoothing widths of a tape's kinks, as one agent's memory holds them. Each element of an
 * elementwise kink is a corner of its own, since constraints and rows come in any units.
 */
final class Multipliers {
    /** The width at step 1. */
    private static final int WIDTH = 0;

    /** How fast the corner's argument changes with x. */
    private static final int RATE = 1;

    /** How many times stiffer than the proximal term the smoothed corner is meant to be. */
    private static final int STIFFNESS = 2;

    private static final int LAST_ERROR = 3;
    private static final int HEADER = 4;

    private static final double FIRST_STIFFNESS = 300;
    private static final double MAX_STIFFNESS = 1e10;

    /** Element {@code index} of a kink's value, which depends on {@code length} elements of its argument from there on. */
    private record Corner(KinkStep kink, int index, int length, int offset) {}

    private final Corner[] corners;
    private final int size;

    Multipliers(KinkStep[] kinks) {
        List<Corner> all = new ArrayList<>();
        int offset = 0;
        for (KinkStep kink : kinks) {
            for (int index = 0; index < kink.size; index++) {
                all.add(new Corner(kink, index, kink.length / kink.size, offset));
                offset += HEADER + kink.length / kink.size;
            }
        }
        corners = all.toArray(Corner[]::new);
        size = offset;
    }

    int size() {
        return size;
    }

    void load(Frame frame, int lane, double[] memory, int start, double step) {
        int m = frame.lanes;
        for (Corner corner : corners) {
            int at = start + corner.offset;
            frame.value[(corner.kink.width + corner.index) * m + lane] =
                    memory[at + WIDTH] > 0 ? step * memory[at + WIDTH] : 1;
            for (int k = 0; k < corner.length; k++) {
                frame.value[(corner.kink.multiplier + corner.index + k) * m + lane] = memory[at + HEADER + k];
            }
        }
    }

    /** Notes how far a probe of this length moved the arguments. Length 0 is the base point, parked in the multipliers' place. */
    void probe(Frame frame, int lane, double[] memory, int start, double length) {
        for (Corner corner : corners) {
            for (int k = 0; k < corner.length; k++) {
                int at = start + corner.offset;
                double argument = corner.kink.argument(frame, corner.index + k, lane);
                double rate = Math.abs(argument - memory[at + HEADER + k]) / length;
                if (length == 0) {
                    memory[at + HEADER + k] = argument;
                } else if (rate > memory[at + RATE] && rate < 1e100) {
                    memory[at + RATE] = rate;
                }
            }
        }
    }

    /** Sets each width from the probes, so that units do not matter. */
    void calibrate(Frame frame, int lane, double[] memory, int start, double probe, double step) {
        for (Corner corner : corners) {
            int at = start + corner.offset;
            double rate = memory[at + RATE] > 1e-100 ? memory[at + RATE] : 1;
            // Inside another kink the weight is not known yet. Too soft a start costs a round; too stiff a one,
            // accuracy.
            double weight = corner.kink.nested
                    ? Math.max(weight(frame, lane, corner), probe / (step * rate))
                    : weight(frame, lane, corner);
            memory[at + RATE] = rate;
            memory[at + STIFFNESS] = FIRST_STIFFNESS;
            memory[at + WIDTH] = (weight > 0 ? weight : 1) * rate * rate / FIRST_STIFFNESS;
            Arrays.fill(memory, at + HEADER, at + HEADER + corner.length, 0);
        }
    }

    /** How much the objective changes with the corner's value; 0 if that is not finite. */
    private static double weight(Frame frame, int lane, Corner corner) {
        double weight = Math.abs(frame.adjoint[(corner.kink.slot + corner.index) * frame.lanes + lane]);
        return Double.isFinite(weight) ? weight : 0;
    }

    /** How far, in units of x, the smoothing still holds the point from where the kinks would put it. */
    double error(Frame frame, int lane, double[] memory, int start) {
        double worst = 0;
        for (Corner corner : corners) {
            worst = Math.max(worst, error(frame, lane, corner) / memory[start + corner.offset + RATE]);
        }
        return worst;
    }

    private static double error(Frame frame, int lane, Corner corner) {
        double[] v = frame.value;
        int m = frame.lanes;
        KinkStep kink = corner.kink;
        double change = 0;
        for (int k = corner.index; k < corner.index + corner.length; k++) {
            change = Math.max(change, Math.abs(v[(kink.slope + k) * m + lane] - v[(kink.multiplier + k) * m + lane]));
        }
        return change * v[(kink.width + corner.index) * m + lane];
    }

    /** Relaxes corners so stiff that they magnify rounding into the gradient, and returns whether there were any. */
    boolean soften(double[] memory, int start) {
        boolean any = false;
        for (Corner corner : corners) {
            int at = start + corner.offset;
            double factor = Math.clamp(memory[at + STIFFNESS] / FIRST_STIFFNESS, 1, 10);
            memory[at + STIFFNESS] /= factor;
            memory[at + WIDTH] *= factor;
            any |= factor > 1;
        }
        return any;
    }

    /** Takes a multiplier step. A corner whose error is {@code notable} and falls slowly is made stiffer; one that races, softer. */
    void advance(Frame frame, int lane, double[] memory, int start, boolean comparable, double notable) {
        for (Corner corner : corners) {
            int at = start + corner.offset;
            double error = error(frame, lane, corner) / memory[at + RATE];
            double last = comparable ? memory[at + LAST_ERROR] : 0;
            double factor = last == 0
                    ? 1
                    : error > Math.max(notable, 0.2 * last) ? 5 : error > 0 && error < 1e-4 * last ? 0.5 : 1;
            memory[at + STIFFNESS] = Math.clamp(factor * memory[at + STIFFNESS], 1, MAX_STIFFNESS);
            double weight = weight(frame, lane, corner);
            double wanted = weight * memory[at + RATE] * memory[at + RATE] / memory[at + STIFFNESS];
            // Small drifts of the weight are ignored, which keeps the curvature model valid.
            if (weight > 0 && Math.abs(wanted - memory[at + WIDTH]) > 0.4 * memory[at + WIDTH]) {
                memory[at + WIDTH] = Math.max(wanted, memory[at + WIDTH] / 10);
            } else if (weight == 0 && factor > 1) {
                memory[at + WIDTH] /= factor;
            }
            memory[at + LAST_ERROR] = error;
            for (int k = 0; k < corner.length; k++) {
                memory[at + HEADER + k] = frame.value[(corner.kink.slope + corner.index + k) * frame.lanes + lane];
            }
        }
    }
}
