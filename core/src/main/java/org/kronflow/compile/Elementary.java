package org.kronflow.compile;

import static org.kronflow.kernel.Primitive.ABS;
import static org.kronflow.kernel.Primitive.BITS_ADD;
import static org.kronflow.kernel.Primitive.BITS_MULTIPLY;
import static org.kronflow.kernel.Primitive.IF_EQUAL;
import static org.kronflow.kernel.Primitive.OR;
import static org.kronflow.kernel.Primitive.SHIFT_LEFT;
import static org.kronflow.kernel.Primitive.SHIFT_RIGHT;
import static org.kronflow.kernel.Primitive.SQRT;
import static org.kronflow.kernel.Primitive.XOR;

import java.util.function.IntToDoubleFunction;
import org.kronflow.Hashing;
import org.kronflow.kernel.Exponentials;

/** Functions made of primitives, to a few units in the last place. So they fuse, and give the same bits everywhere. */
public record Elementary(Signals s) {
    /** Adding this rounds to a whole number, which then lies in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    /** ln 2 and pi / 2 in parts so short that their multiples are exact. */
    private static final double[] LN2 = {Exponentials.LN2_HIGH, Exponentials.LN2_LOW};

    private static final double[] HALF_PI = {0x1.921fb544p0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};

    private Signal polynomial(Signal x, int terms, IntToDoubleFunction coefficient) {
        Signal sum = s.number(coefficient.applyAsDouble(terms - 1));
        for (int k = terms - 2; k >= 0; k--) {
            sum = s.add(s.multiply(sum, x), coefficient.applyAsDouble(k));
        }
        return sum;
    }

    private static double factorial(int n) {
        return n <= 1 ? 1 : n * factorial(n - 1);
    }

    private Signal nearestSmall(Signal x) {
        return s.add(s.add(x, ROUNDER), -ROUNDER);
    }

    private Signal less(Signal x, Signal multiple, double[] parts) {
        Signal rest = x;
        for (double part : parts) {
            rest = s.subtract(rest, s.multiply(part, multiple));
        }
        return rest;
    }

    public Signal nearest(Signal x) {
        return s.ifLess(s.of(ABS, x), s.number(0x1p51), nearestSmall(x), x);
    }

    public Signal floor(Signal x) {
        return s.ifLess(x, nearest(x), s.add(nearest(x), -1), nearest(x));
    }

    /** With the sign of the divisor, as in NumPy. */
    public Signal remainder(Signal x, Signal divisor) {
        return s.subtract(x, s.multiply(divisor, floor(s.divide(x, divisor))));
    }

    public Signal sign(Signal x) {
        return s.ifLess(s.number(0), x, s.number(1), s.ifLess(x, s.number(0), s.number(-1), x));
    }

    /** A NaN comes through. */
    public Signal clamp(Signal x, Signal lower, Signal upper) {
        Signal raised = s.ifLess(x, lower, lower, x);
        return s.ifLess(upper, raised, upper, raised);
    }

    public Signal exp(Signal x) {
        Signal v = clamp(x, s.number(-Exponentials.LIMIT), s.number(Exponentials.LIMIT));
        Signal k = nearestSmall(s.multiply(1 / Math.log(2), v));
        Signal series = polynomial(less(v, k, LN2), Exponentials.TERMS, Exponentials::coefficient);
        // 2^k comes in two factors, so that neither leaves the range of a double.
        Signal half = nearestSmall(s.multiply(0.5, k));
        return s.multiply(s.multiply(series, twoTo(half)), twoTo(s.subtract(k, half)));
    }

    private Signal twoTo(Signal whole) {
        return s.operation(SHIFT_LEFT, 52, s.add(whole, ROUNDER + 1023));
    }

    /** log((1 + t) / (1 - t)). */
    private Signal doubleAtanh(Signal t, int terms) {
        return s.multiply(t, polynomial(s.multiply(t, t), terms, j -> 2.0 / (2 * j + 1)));
    }

    public Signal log(Signal x) {
        Signal tiny = s.number(Double.MIN_NORMAL);
        Signal normal = s.ifLess(x, tiny, s.multiply(0x1p54, x), x);
        // The shift of the bits puts the mantissa between the roots of a half and of two.
        long offset = Double.doubleToLongBits(1) - Double.doubleToLongBits(Math.sqrt(0.5));
        Signal shifted = s.of(BITS_ADD, normal, s.bits(offset));
        Signal biased = s.add(s.of(OR, s.operation(SHIFT_RIGHT, 52, shifted), s.number(0x1p52)), -0x1p52);
        Signal exponent = s.subtract(biased, s.ifLess(x, tiny, s.number(1023 + 54), s.number(1023)));
        Signal fraction = s.operation(SHIFT_RIGHT, 12, s.operation(SHIFT_LEFT, 12, shifted));
        Signal mantissa = s.of(BITS_ADD, fraction, s.number(Math.sqrt(0.5)));
        Signal series = doubleAtanh(s.divide(s.add(mantissa, -1), s.add(mantissa, 1)), 11);
        Signal value = s.add(s.add(series, s.multiply(LN2[1], exponent)), s.multiply(LN2[0], exponent));
        Signal outside = s.choose(IF_EQUAL, x, s.number(0), s.number(Double.NEGATIVE_INFINITY), s.number(Double.NaN));
        return s.ifLess(s.number(0), x, s.ifLess(x, s.number(Double.POSITIVE_INFINITY), value, x), outside);
    }

    /** For t from 0 to 1. */
    public Signal logOnePlus(Signal t) {
        return doubleAtanh(s.divide(t, s.add(t, 2)), 16);
    }

    /** The sine of x plus so many quarter turns. */
    public Signal sin(Signal x, int quarters) {
        Signal k = nearestSmall(s.multiply(2 / Math.PI, x));
        Signal r = less(x, k, HALF_PI);
        Signal square = s.multiply(r, r);
        Signal sine = s.multiply(r, polynomial(square, 9, j -> (j % 2 == 0 ? 1 : -1) / factorial(2 * j + 1)));
        Signal cosine = polynomial(square, 9, j -> (j % 2 == 0 ? 1 : -1) / factorial(2 * j));
        Signal turns = s.add(k, quarters);
        // From -2 to 2, where -2 and 2 are the same.
        Signal quadrant = s.subtract(turns, s.multiply(4, nearestSmall(s.multiply(0.25, turns))));
        Signal odd = s.choose(IF_EQUAL, s.of(ABS, quadrant), s.number(1), s.multiply(quadrant, cosine), s.negate(sine));
        return s.choose(IF_EQUAL, quadrant, s.number(0), sine, odd);
    }

    public Signal power(Signal base, Signal exponent) {
        double known = exponent.literal();
        if (base.uniform() && exponent.uniform()) {
            return s.function(StrictMath::pow, base, exponent);
        }
        PerRun.forbid(exponent);
        if (known == Math.rint(known) && Math.abs(known) <= 64) {
            Signal product = s.number(1);
            Signal square = base;
            for (int rest = (int) Math.abs(known); rest > 0; rest >>= 1) {
                product = rest % 2 == 1 ? s.multiply(product, square) : product;
                square = s.multiply(square, square);
            }
            return known < 0 ? s.divide(s.number(1), product) : product;
        }
        Signal size = exp(s.multiply(exponent, log(s.of(ABS, base))));
        Signal parity = remainder(exponent, s.number(2));
        Signal flip = s.choose(
                IF_EQUAL,
                parity,
                s.number(0),
                s.number(1),
                s.choose(IF_EQUAL, parity, s.number(1), s.number(-1), s.number(Double.NaN)));
        return s.choose(
                IF_EQUAL,
                exponent,
                s.number(0),
                s.number(1),
                s.ifLess(base, s.number(0), s.multiply(flip, size), size));
    }

    /** Folds the bits of a value into a key, as {@link Hashing#mix} does. */
    public Signal mix(Signal key, Signal value) {
        Signal z = s.of(
                BITS_ADD,
                s.of(BITS_MULTIPLY, key, s.bits(Hashing.KEY_FACTOR)),
                s.of(BITS_MULTIPLY, s.of(BITS_ADD, value, s.bits(1)), s.bits(Hashing.VALUE_FACTOR)));
        z = s.of(BITS_MULTIPLY, s.of(XOR, z, s.operation(SHIFT_RIGHT, 30, z)), s.bits(Hashing.FIRST_MIXER));
        z = s.of(BITS_MULTIPLY, s.of(XOR, z, s.operation(SHIFT_RIGHT, 27, z)), s.bits(Hashing.SECOND_MIXER));
        return s.of(XOR, z, s.operation(SHIFT_RIGHT, 31, z));
    }

    /** A whole number as a key or a value to be mixed. */
    public Signal whole(long value) {
        return s.bits(value);
    }

    /** Strictly between 0 and 1, as {@link Hashing#uniform} is. */
    public Signal uniform(Signal key, Signal value) {
        return s.add(s.add(s.of(OR, s.operation(SHIFT_RIGHT, 12, mix(key, value)), s.number(1)), -1), 0x1p-53);
    }

    public Signal gaussian(Signal key, Signal value) {
        Signal inner = mix(key, value);
        Signal radius = s.of(SQRT, s.multiply(-2, log(uniform(inner, s.bits(0)))));
        return s.multiply(radius, sin(s.multiply(2 * Math.PI, uniform(inner, s.bits(1))), 1));
    }
}
