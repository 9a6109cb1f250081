package org.kronflow.problem;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;

/** A scalar, vector or matrix: the same for a whole group, given agent by agent, or a formula in the parameters. */
public final class Value {
    private final @Nullable String formula;
    private final double[] data;
    private final int size;
    private final int columns;
    private final boolean perAgent;
    private final int firstAgent;

    /** Where each agent of the group lies, if those that are held are not consecutive. */
    private @Nullable IntUnaryOperator places;

    private Value(@Nullable String formula, double[] data, int size, int columns, boolean perAgent, int firstAgent) {
        if (size < 1 || data.length % size != 0) {
            throw new InputException(
                    size < 1
                            ? "a value cannot be empty"
                            : data.length + " numbers do not divide into blocks of " + size);
        }
        this.formula = formula;
        this.data = data;
        this.size = size;
        this.columns = columns;
        this.perAgent = perAgent;
        this.firstAgent = firstAgent;
    }

    /** A scalar or a vector. */
    public static Value of(double... elements) {
        return new Value(null, elements.clone(), elements.length, 0, false, 0);
    }

    public static Value matrix(double[]... rows) {
        if (rows.length == 0 || Arrays.stream(rows).anyMatch(row -> row.length != rows[0].length)) {
            throw new InputException("the rows of a matrix must have one length");
        }
        return new Value(
                null,
                Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(),
                rows.length * rows[0].length,
                rows[0].length,
                false,
                0);
    }

    public static Value formula(String text) {
        return new Value(text, new double[0], 1, 0, false, 0);
    }

    /** One scalar for each agent of the group. */
    public static Value perAgent(double... values) {
        return perAgentVectors(values, 1);
    }

    /** One vector for each agent, end to end. */
    public static Value perAgentVectors(double[] values, int length) {
        return new Value(null, values.clone(), length, 0, true, 0);
    }

    /** One row-major matrix for each agent, end to end. */
    public static Value perAgentMatrices(double[] values, int rows, int columns) {
        return new Value(null, values.clone(), rows * columns, columns, true, 0);
    }

    /**
     * Scalars for the group's agents from {@code firstAgent} on, for a rank that loads its own share only. The array is
     * taken over, not copied.
     */
    public static Value window(double[] values, int firstAgent) {
        return new Value(null, values, 1, 0, true, firstAgent);
    }

    /** As {@link #window}, for any agents: {@code places} tells where each agent of the group lies, and is negative for the others. */
    public static Value scattered(double[] values, IntUnaryOperator places) {
        Value value = window(values, 0);
        value.places = places;
        return value;
    }

    /** The same for values of any one shape: so many elements, in rows of this length if they are matrices. */
    public static Value scattered(double[] values, int size, int columns, IntUnaryOperator places) {
        Value value = new Value(null, values, size, columns, true, 0);
        value.places = places;
        return value;
    }

    public Optional<String> text() {
        return Optional.ofNullable(formula);
    }

    /** The number of elements for one agent. */
    public int size() {
        return size;
    }

    /** The row length of a matrix, or 0. */
    public int columns() {
        return columns;
    }

    public boolean isPerAgent() {
        return perAgent;
    }

    /** One past the last agent of the group for which numbers are held. */
    int end() {
        return firstAgent + data.length / size;
    }

    /** Copies the numbers of {@code count} agents of the group, from {@code agent} on. */
    public void copyTo(double[] into, int at, int agent, int count) {
        if (!perAgent) {
            for (int k = 0; k < count; k++) {
                System.arraycopy(data, 0, into, at + k * size, size);
            }
        } else if (places != null) {
            for (int k = 0; k < count; k++) {
                int place = places.applyAsInt(agent + k);
                if (place < 0) {
                    throw new InputException("has no numbers for agent " + (agent + k)
                            + " of the group, which was loaded for another rank");
                }
                System.arraycopy(data, place * size, into, at + k * size, size);
            }
        } else if (agent < firstAgent || agent + count > end()) {
            throw new InputException("has numbers for agents " + firstAgent + " to " + (end() - 1)
                    + " of the group, but not for agent " + (agent < firstAgent ? agent : agent + count - 1));
        } else {
            System.arraycopy(data, (agent - firstAgent) * size, into, at, count * size);
        }
    }

    /** The numbers of {@code count} agents from {@code agent} on. They may be this value's own: do not change them. */
    public double[] view(int agent, int count) {
        if (!perAgent || (places == null && agent == firstAgent && agent + count == end())) {
            return data;
        }
        double[] part = new double[count * size];
        copyTo(part, 0, agent, count);
        return part;
    }

    /** Whether it has numbers for all of a group of so many. One that was loaded for one of several ranks has not. */
    public boolean holds(int agents) {
        return !perAgent || (places == null && firstAgent == 0 && end() == agents);
    }

    /** What the first agent that it holds numbers for has. */
    public Value ofFirstAgent() {
        return perAgent ? new Value(null, Arrays.copyOf(data, size), size, columns, false, 0) : this;
    }
}
