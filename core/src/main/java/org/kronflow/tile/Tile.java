package org.kronflow.tile;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.kernel.Proximal;
import org.kronflow.kernel.Reductions;

/**
 * A cache-sized run of agents, with vectorised arithmetic on their part of any field. An operation covers the
 * components of its first field, and the output may be one of the inputs.
 */
public final class Tile {
    /** No tile holds more agents. */
    public static final int MAX_AGENTS = 1024;

    private static final double[] ONES =
            DoubleStream.generate(() -> 1).limit(MAX_AGENTS).toArray();

    private final int worker;
    private final int index;
    private final int from;
    private final int count;
    private final double[] spill;

    /** A method is handed its tiles by a sweep instead. */
    public Tile(int worker, int index, int from, int count, double[] spill) {
        this.worker = worker;
        this.index = index;
        this.from = from;
        this.count = count;
        this.spill = spill;
    }

    public int worker() {
        return worker;
    }

    public int index() {
        return index;
    }

    /** The local number of the first agent. */
    public int from() {
        return from;
    }

    public int count() {
        return count;
    }

    /** One past the local number of the last agent. */
    public int to() {
        return from + count;
    }

    public void fill(Field out, double value) {
        for (int c = 0; c < out.width(); c++) {
            Arrays.fill(out.data(), out.offset(this, c), out.offset(this, c) + count, value);
        }
    }

    public void copy(Field out, Field x) {
        for (int c = 0; c < out.width(); c++) {
            System.arraycopy(x.data(), x.offset(this, c), out.data(), out.offset(this, c), count);
        }
    }

    /** out = a x + shift. */
    public void affine(Field out, double a, Field x, double shift) {
        for (int c = 0; c < out.width(); c++) {
            Linear.affine(out.data(), out.offset(this, c), a, x.data(), x.offset(this, c), shift, count);
        }
    }

    /** out = a x + b y. */
    public void combine(Field out, double a, Field x, double b, Field y) {
        for (int k = 0; k < out.width(); k++) {
            Linear.combine(
                    out.data(),
                    out.offset(this, k),
                    a,
                    x.data(),
                    x.offset(this, k),
                    b,
                    y.data(),
                    y.offset(this, k),
                    count);
        }
    }

    /** out = a x + b y + c z. */
    public void combine(Field out, double a, Field x, double b, Field y, double c, Field z) {
        for (int k = 0; k < out.width(); k++) {
            Linear.combine(
                    out.data(),
                    out.offset(this, k),
                    a,
                    x.data(),
                    x.offset(this, k),
                    b,
                    y.data(),
                    y.offset(this, k),
                    c,
                    z.data(),
                    z.offset(this, k),
                    count);
        }
    }

    /** out = a x + b y + c z + d w. */
    public void combine(Field out, double a, Field x, double b, Field y, double c, Field z, double d, Field w) {
        for (int k = 0; k < out.width(); k++) {
            Linear.combine(
                    out.data(),
                    out.offset(this, k),
                    a,
                    x.data(),
                    x.offset(this, k),
                    b,
                    y.data(),
                    y.offset(this, k),
                    c,
                    z.data(),
                    z.offset(this, k),
                    d,
                    w.data(),
                    w.offset(this, k),
                    count);
        }
    }

    /** out = x y. Here and below, a y of width 1 serves every component. */
    public void multiply(Field out, Field x, Field y) {
        for (int c = 0; c < out.width(); c++) {
            Pointwise.multiply(
                    out.data(), out.offset(this, c), x.data(), x.offset(this, c), y.data(), spread(y, c), count);
        }
    }

    /** out = z + a x y. */
    public void multiplyAdd(Field out, Field z, double a, Field x, Field y) {
        for (int c = 0; c < out.width(); c++) {
            Pointwise.multiplyAdd(
                    out.data(),
                    out.offset(this, c),
                    z.data(),
                    z.offset(this, c),
                    a,
                    x.data(),
                    x.offset(this, c),
                    y.data(),
                    spread(y, c),
                    count);
        }
    }

    public void divide(Field out, Field x, Field y) {
        for (int c = 0; c < out.width(); c++) {
            Pointwise.divide(
                    out.data(), out.offset(this, c), x.data(), x.offset(this, c), y.data(), spread(y, c), count);
        }
    }

    public void max(Field out, Field x, Field y) {
        for (int c = 0; c < out.width(); c++) {
            Pointwise.max(out.data(), out.offset(this, c), x.data(), x.offset(this, c), y.data(), spread(y, c), count);
        }
    }

    public void clamp(Field out, Field x, Field lower, Field upper) {
        for (int c = 0; c < out.width(); c++) {
            Proximal.clamp(
                    out.data(),
                    out.offset(this, c),
                    x.data(),
                    x.offset(this, c),
                    lower.data(),
                    spread(lower, c),
                    upper.data(),
                    spread(upper, c),
                    count);
        }
    }

    public void abs(Field out, Field x) {
        for (int c = 0; c < out.width(); c++) {
            Pointwise.abs(out.data(), out.offset(this, c), x.data(), x.offset(this, c), count);
        }
    }

    /** Each agent's own inner product of x and y, into a field of width 1. */
    public void dotEach(Field out, Field x, Field y) {
        fill(out, 0);
        int at = out.offset(this, 0);
        for (int c = 0; c < x.width(); c++) {
            Pointwise.multiplyAdd(
                    out.data(), at, out.data(), at, 1, x.data(), x.offset(this, c), y.data(), y.offset(this, c), count);
        }
    }

    public double dot(Field x, Field y) {
        double sum = 0;
        for (int c = 0; c < x.width(); c++) {
            sum += Reductions.dot(x.data(), x.offset(this, c), y.data(), spread(y, c), count, spill);
        }
        return sum;
    }

    public double sum(Field x, int component) {
        return Reductions.dot(x.data(), x.offset(this, component), ONES, 0, count, spill);
    }

    /** The largest magnitude, or NaN if there is one. */
    public double maxAbs(Field x) {
        double most = 0;
        for (int c = 0; c < x.width(); c++) {
            most = Math.max(most, Reductions.maxAbs(x.data(), x.offset(this, c), count, spill));
        }
        return most;
    }

    private int spread(Field y, int component) {
        return y.offset(this, y.width() == 1 ? 0 : component);
    }
}
