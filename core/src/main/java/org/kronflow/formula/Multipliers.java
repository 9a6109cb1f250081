package org.kronflow.formula;

import java.util.Arrays;

/**
 * The multiplier and the smoothing width of each kink of a tape, as one agent's memory holds them: for each kink, the
 * width at step 1, the rate at which its argument changes with x, its last error, and then the multiplier.
 */
final class Multipliers {
    private static final int HEADER = 3;

    /** A kink starts this many times stiffer than the proximal term. */
    private static final double STIFFNESS = 300;

    private final KinkStep[] kinks;

    Multipliers(KinkStep[] kinks) {
        this.kinks = kinks;
    }

    int size() {
        return Arrays.stream(kinks).mapToInt(kink -> HEADER + kink.length).sum();
    }

    void load(Frame frame, int lane, double[] memory, int start, double step) {
        int m = frame.lanes;
        int at = start;
        for (KinkStep kink : kinks) {
            frame.value[kink.width * m + lane] = memory[at] > 0 ? step * memory[at] : 1;
            for (int k = 0; k < kink.length; k++)
                frame.value[(kink.multiplier + k) * m + lane] = memory[at + HEADER + k];
            at += HEADER + kink.length;
        }
    }

    /** Parks the kinks' arguments where the multipliers will be, for {@link #calibrate} to compare with. */
    void remember(Frame frame, int lane, double[] memory, int start) {
        int at = start;
        for (KinkStep kink : kinks) {
            for (int k = 0; k < kink.length; k++) memory[at + HEADER + k] = kink.argument(frame, k, lane);
            at += HEADER + kink.length;
        }
    }

    /** Sets each width from how far a probe of this length moved the kink's argument, so that units do not matter. */
    void calibrate(Frame frame, int lane, double[] memory, int start, double probe) {
        int at = start;
        for (KinkStep kink : kinks) {
            double rate = 0;
            double weight = 0;
            for (int k = 0; k < kink.length; k++) {
                rate = Math.max(rate, Math.abs(kink.argument(frame, k, lane) - memory[at + HEADER + k]) / probe);
                weight = Math.max(
                        weight, Math.abs(frame.adjoint[(kink.slot + Math.min(k, kink.size - 1)) * frame.lanes + lane]));
                memory[at + HEADER + k] = 0;
            }
            memory[at + 1] = usable(rate);
            memory[at] = usable(weight) * memory[at + 1] * memory[at + 1] / STIFFNESS;
            at += HEADER + kink.length;
        }
    }

    private static double usable(double value) {
        return value > 1e-100 && value < 1e100 ? value : 1;
    }

    /** How far, in units of x, the smoothing still holds the point from where the kinks would put it. */
    double error(Frame frame, int lane, double[] memory, int start) {
        double worst = 0;
        int at = start;
        for (KinkStep kink : kinks) {
            worst = Math.max(worst, error(frame, lane, kink) / memory[at + 1]);
            at += HEADER + kink.length;
        }
        return worst;
    }

    private static double error(Frame frame, int lane, KinkStep kink) {
        double[] v = frame.value;
        int m = frame.lanes;
        double change = 0;
        for (int k = lane; k < kink.length * m; k += m)
            change = Math.max(change, Math.abs(v[kink.slope * m + k] - v[kink.multiplier * m + k]));
        return change * v[kink.width * m + lane];
    }

    /** Takes a multiplier step. A kink whose error falls slowly is made stiffer, and one that races is relaxed. */
    void advance(Frame frame, int lane, double[] memory, int start, boolean comparable, double target) {
        int at = start;
        for (KinkStep kink : kinks) {
            double error = error(frame, lane, kink) / memory[at + 1];
            if (comparable && memory[at + 2] > 0) {
                if (error > Math.max(target, 0.1 * memory[at + 2]))
                    memory[at] = Math.max(memory[at] / 5, 1e-14 * memory[at + 1] * memory[at + 1]);
                else if (error > 0 && error < 1e-4 * memory[at + 2]) memory[at] *= 2;
            }
            memory[at + 2] = error;
            for (int k = 0; k < kink.length; k++)
                memory[at + HEADER + k] = frame.value[(kink.slope + k) * frame.lanes + lane];
            at += HEADER + kink.length;
        }
    }
}
