package org.kronflow.language;

import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.kernel.Primitive;

/** Projections in closed form, as signals. */
final class Projections {
    private Projections() {}

    /** {@code offset} is x less the centre. A point inside stays exactly where it is. */
    static Signal onBall(Signals s, Signal x, Signal offset, Signal radius) {
        Signal distance = s.of(Primitive.SQRT, s.fold(Primitive.ADD, s.multiply(offset, offset)));
        Signal share = s.ifLess(radius, distance, s.subtract(s.number(1), s.divide(radius, distance)), s.number(0));
        return s.subtract(x, s.multiply(offset, share));
    }

    /** On a plane with a unit normal, or on the half-space below it. */
    static Signal onFlat(Signals s, Signal x, Signal normal, Signal level, boolean equality) {
        Signal excess = s.subtract(s.fold(Primitive.ADD, s.multiply(normal, x)), level);
        return s.subtract(
                x, s.multiply(normal, equality ? excess : s.ifLess(excess, s.number(0), s.number(0), excess)));
    }

    /** Michelot's method: the threshold can only rise, and is right after n - 1 rounds. */
    static Signal onSimplex(Signals s, Signal point, Signal total, int n) {
        // A common shift changes nothing, and keeps the total from being rounded away beside a far point.
        Signal x = s.subtract(point, s.fold(Primitive.MAX, point));
        Signal level = s.divide(s.subtract(s.fold(Primitive.ADD, x), total), s.number(n));
        for (int round = 1; round < n; round++) {
            Signal count = s.fold(Primitive.ADD, s.ifLess(x, level, s.number(0), s.number(1)));
            Signal next = s.divide(s.subtract(s.fold(Primitive.ADD, s.ifLess(x, level, s.number(0), x)), total), count);
            level = s.ifLess(level, next, next, level);
        }
        return s.ifLess(x, level, s.number(0), s.subtract(x, level));
    }
}
