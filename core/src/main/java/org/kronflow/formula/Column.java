package org.kronflow.formula;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A value of fixed size for each agent of a batch, stored agent by agent, or once if all agents share it. */
public final class Column {
    private final double[] data;
    private final int size;
    private final int agentStep;
    private @Nullable Planes planes;

    public Column(double[] data, int size) {
        this.size = size;
        boolean uniform = true;
        for (int i = size; i < data.length && uniform; i++) {
            uniform = Double.doubleToRawLongBits(data[i]) == Double.doubleToRawLongBits(data[i - size]);
        }
        this.data = uniform && data.length > size ? Arrays.copyOf(data, size) : data;
        agentStep = uniform ? 0 : size;
    }

    public static Column of(double... value) {
        return new Column(value, value.length);
    }

    public double[] data() {
        return data;
    }

    public int size() {
        return size;
    }

    public boolean uniform() {
        return agentStep == 0;
    }

    public int start(int agent) {
        return agent * agentStep;
    }

    /** A scalar serves every element. */
    public double get(int agent, int element) {
        return data[agent * agentStep + (size == 1 ? 0 : element)];
    }

    /** The same values, held as one scalar per agent where each agent's elements are all alike. */
    public Column narrowed() {
        for (int i = 0; i < data.length; i++) {
            if (data[i] != data[i - i % size]) {
                return this;
            }
        }
        return size == 1
                ? this
                : new Column(
                        IntStream.range(0, data.length / size)
                                .mapToDouble(agent -> data[agent * size])
                                .toArray(),
                        1);
    }

    /** One turned copy, for all formulas that use a column that is not uniform. */
    public Planes planes() {
        if (planes == null) {
            planes = new Planes(this, data.length / size);
        }
        return planes;
    }

    public double min() {
        double least = Double.POSITIVE_INFINITY;
        for (double value : data) {
            least = Math.min(least, value);
        }
        return least;
    }

    public double max() {
        double most = Double.NEGATIVE_INFINITY;
        for (double value : data) {
            most = Math.max(most, value);
        }
        return most;
    }

    /** The first agent with an element that passes the test, or -1. */
    public int find(DoublePredicate test) {
        for (int i = 0; i < data.length; i++) {
            if (test.test(data[i])) {
                return i / size;
            }
        }
        return -1;
    }

    /** How many agents of a batch must be looked at to see every distinct combination of these columns. */
    public static int distinct(int count, Column... columns) {
        return Arrays.stream(columns).allMatch(Column::uniform) ? 1 : count;
    }
}
