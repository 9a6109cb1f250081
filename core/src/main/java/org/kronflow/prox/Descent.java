package org.kronflow.prox;

import java.util.Arrays;
import org.kronflow.Hashing;
import org.kronflow.formula.Frame;
import org.kronflow.formula.Tape;
import org.kronflow.kernel.Dense;

/**
 * One lane of a {@link LocalSolver}: BFGS inside the method of multipliers, written so that it asks for one evaluation
 * at a time and many lanes can share a pass over the tape. The agent's memory is a flag, x, the kinks, and the model.
 */
final class Descent {
    private static final int MAX_ROUNDS = 60;
    private static final int MAX_RESTARTS = 12;
    private static final int PROBES = 3;

    /** An error this small, relative to the point, is not worth stiffer kinks and the rounding that they bring. */
    private static final double NEAR = 1e-9;

    private enum Phase {
        PROBE,
        AT_POINT,
        SEARCH,
        DONE
    }

    private final int n;
    private final Tape tape;
    private final Multipliers multipliers;
    private final InverseHessian model;
    private final int kinkSize;
    private final LineSearch search = new LineSearch();
    private final double[] gradient;
    private final double[] direction;
    private final double[] trialGradient;
    private final double[] move;
    final double[] x;
    final double[] pull;
    private double[] memory = new double[0];
    private int at;
    private int lane;
    private Phase phase = Phase.DONE;
    private double step;
    private double proximal;
    private double relative;
    private double value;
    private double noise;
    private double scale;
    private double allowance;
    private double lastKinkError;
    private int rounds;
    private int restarts;
    private int stalls;
    private int probes;
    private int budget;

    /** Zero after an accurate solve; otherwise an estimate of the distance from the minimiser. */
    double error;

    Descent(Tape tape, Multipliers multipliers, InverseHessian model) {
        this.tape = tape;
        this.multipliers = multipliers;
        this.model = model;
        n = tape.input.size;
        kinkSize = multipliers.size();
        x = new double[n];
        pull = new double[n];
        gradient = new double[n];
        direction = new double[n];
        trialGradient = new double[n];
        move = new double[n];
    }

    /** Starts on {@code step f(x) + proximal |x|^2 / 2 - pull.x}. A fresh agent starts from the present x. */
    void begin(Frame frame, int lane, double[] memory, int at, double step, double proximal, double relative) {
        this.lane = lane;
        this.memory = memory;
        this.at = at;
        this.step = step;
        this.proximal = proximal;
        this.relative = relative;
        rounds = 0;
        restarts = 0;
        stalls = 0;
        error = 0;
        scale = 0;
        allowance = -1;
        budget = 3000 + 100 * n;
        boolean fresh = memory[at] == 0;
        if (fresh) {
            Arrays.fill(memory, at, modelAt() + 1, 0);
        } else {
            System.arraycopy(memory, at + 1, x, 0, n);
        }
        ask(frame, fresh && kinkSize > 0 ? Phase.PROBE : Phase.AT_POINT);
    }

    private int modelAt() {
        return at + 1 + n + kinkSize;
    }

    /** Ends at the present point. The slope, if there is one yet, stands for the distance that is left. */
    void abandon() {
        if (!done()) {
            finish(allowance < 0 ? Double.POSITIVE_INFINITY : Dense.maxAbs(gradient, 0, n));
        }
    }

    boolean done() {
        return phase == Phase.DONE;
    }

    private void ask(Frame frame, Phase next) {
        phase = next;
        probes = 0;
        multipliers.load(frame, lane, memory, at + 1 + n, step);
        place(frame, 0);
    }

    private void place(Frame frame, double along) {
        for (int k = 0; k < n; k++) {
            frame.value[(tape.input.slot + k) * frame.lanes + lane] = along == 0 ? x[k] : x[k] + along * direction[k];
        }
    }

    /** Takes the evaluation that the frame now holds, and places the next point there. */
    void advance(Frame frame) {
        switch (phase) {
            case PROBE -> probe(frame);
            case AT_POINT -> {
                value = read(frame, gradient);
                if (Double.isFinite(value + Dense.maxAbs(gradient, 0, n))) {
                    decide(frame);
                } else {
                    restart(frame);
                }
            }
            default -> judge(frame);
        }
    }

    /** A few steps in unrelated directions tell the scale of each kink's argument. */
    private void probe(Frame frame) {
        double size = Dense.maxAbs(x, 0, n);
        double length = size > 1e-8 ? 0.05 * size : 0.05;
        multipliers.probe(frame, lane, memory, at + 1 + n, probes == 0 ? 0 : length);
        if (probes++ == PROBES) {
            multipliers.calibrate(frame, lane, memory, at + 1 + n, length, step);
            ask(frame, Phase.AT_POINT);
            return;
        }
        for (int k = 0; k < n; k++) {
            direction[k] = probes == 1
                    ? 1
                    : Math.copySign(0.5 + 0.5 * Hashing.uniform(probes, k), (double) Hashing.mix(-probes, k));
        }
        place(frame, length);
    }

    private double read(Frame frame, double[] into) {
        int m = frame.lanes;
        double cost = step * frame.value[tape.output.slot * m + lane];
        double size = Math.abs(cost);
        for (int k = 0; k < n; k++) {
            int i = (tape.input.slot + k) * m + lane;
            double point = frame.value[i];
            into[k] = step * frame.adjoint[i] + proximal * point - pull[k];
            cost += (0.5 * proximal * point - pull[k]) * point;
            size += point * point + pull[k] * pull[k];
        }
        // Cancellation inside the formula is invisible here, so values only veto plain ascents; slopes do the rest.
        noise = 1e-9 * size;
        return cost;
    }

    /** The point is outside the cost's domain, as 0 is for log: try points of growing size on both sides. */
    private void restart(Frame frame) {
        if (restarts == MAX_RESTARTS) {
            finish(Double.POSITIVE_INFINITY);
            return;
        }
        double size = Math.scalb(restarts % 2 == 0 ? 0.5 : -0.5, 2 * restarts - 2 * (restarts % 2));
        for (int k = 0; k < n; k++) {
            x[k] = restarts < 2 && x[k] * size > 0 && Math.abs(x[k]) < 0.5 ? x[k] : size;
        }
        restarts++;
        Arrays.fill(memory, at, modelAt() + 1, 0);
        ask(frame, kinkSize > 0 ? Phase.PROBE : Phase.AT_POINT);
    }

    private void judge(Frame frame) {
        double trialValue = read(frame, trialGradient);
        if (search.accepts(trialValue, Dense.dot(trialGradient, 0, direction, 0, n))) {
            for (int k = 0; k < n; k++) {
                double point = frame.value[(tape.input.slot + k) * frame.lanes + lane];
                move[k] = point - x[k];
                x[k] = point;
                direction[k] = trialGradient[k] - gradient[k];
                gradient[k] = trialGradient[k];
            }
            model.update(move, direction, memory, modelAt());
            value = trialValue;
            decide(frame);
        } else if (search.exhausted(2e-16 * scale / Dense.maxAbs(direction, 0, n)) || --budget < 0) {
            Dense.add(x, 0, search.fallback(), direction, 0, n);
            stalls++;
            memory[modelAt()] = 0;
            ask(frame, Phase.AT_POINT);
        } else {
            place(frame, search.step);
        }
    }

    private void decide(Frame frame) {
        double slope = Dense.maxAbs(gradient, 0, n);
        double kinkError = multipliers.error(frame, lane, memory, at + 1 + n);
        scale = Math.max(Math.max(Dense.maxAbs(x, 0, n), Dense.maxAbs(pull, 0, n)), Math.max(0.1 * scale, 1e-100));
        if (allowance < 0) {
            allowance = relative * Math.min(slope, scale);
        }
        double target = Math.max(LocalSolver.TOLERANCE * scale, allowance);
        boolean settled = slope <= Math.max(target, 0.03 * kinkError);
        if (!settled && stalls < 2 && --budget > 0) {
            model.direction(direction, gradient, memory, modelAt());
            if (!(Dense.dot(direction, 0, gradient, 0, n) < 0)) {
                memory[modelAt()] = 0;
                model.direction(direction, gradient, memory, modelAt());
            }
            // A stiff cost has large gradients a rounding error away from its minimiser.
            settled = Dense.maxAbs(direction, 0, n) <= 1e-15 * scale && slope <= 1e-6 * scale;
            if (!settled) {
                search.begin(value, Dense.dot(direction, 0, gradient, 0, n), noise);
                phase = Phase.SEARCH;
                place(frame, search.step);
                return;
            }
        }

        multipliers.advance(
                frame,
                lane,
                memory,
                at + 1 + n,
                rounds > 0 && settled,
                Math.max(Math.max(target, NEAR * scale), 0.1 * kinkError));
        // Where more corners meet than x has components, the multipliers drift on although x has arrived.
        boolean arrived =
                kinkError <= target || (rounds > 0 && kinkError <= NEAR * scale && kinkError > 0.5 * lastKinkError);
        lastKinkError = kinkError;
        stalls = 0;
        boolean softened = slope > Math.max(kinkError <= target ? 10 * target : NEAR * scale, kinkError)
                && multipliers.soften(memory, at + 1 + n);
        if (softened) {
            memory[modelAt()] = 0;
        }
        if ((arrived && !softened) || ++rounds == MAX_ROUNDS || budget <= 0) {
            finish((settled ? 0 : slope) + (kinkError <= target ? 0 : kinkError));
        } else {
            ask(frame, Phase.AT_POINT);
        }
    }

    private void finish(double remaining) {
        error = remaining;
        phase = Phase.DONE;
        // Memory that led to a failure is not worth starting from.
        memory[at] = remaining <= 1e-6 * scale ? 1 : 0;
        System.arraycopy(x, 0, memory, at + 1, n);
    }
}
