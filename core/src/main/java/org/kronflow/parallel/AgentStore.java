package org.kronflow.parallel;

import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Reductions;
import org.kronflow.tile.Field;

/** Numbers that belong to agents one by one, and so can be saved and restored under any division into ranks. */
public interface AgentStore {
    /** Holds nothing, and drops what it is given. */
    AgentStore NONE = new AgentStore() {
        @Override
        public int size(int agent) {
            return 0;
        }

        @Override
        public void save(int agent, double[] into, int at) {}

        @Override
        public void restore(int agent, double[] from, int at, int size) {}
    };

    /** How many numbers the agent with this local number has. */
    int size(int agent);

    void save(int agent, double[] into, int at);

    /** Takes back {@code size} saved numbers. */
    void restore(int agent, double[] from, int at, int size);

    /** The largest magnitude among the first so many agents' numbers, or NaN if there is one. */
    default double largest(int agents) {
        double largest = 0;
        double[] values = new double[0];
        for (int agent = 0; agent < agents; agent++) {
            values = values.length < size(agent) ? new double[size(agent)] : values;
            save(agent, values, 0);
            largest = Math.max(largest, Dense.maxAbs(values, 0, size(agent)));
        }
        return largest;
    }

    static AgentStore of(Field field) {
        double[] spill = new double[Reductions.SPILL];
        return new AgentStore() {
            @Override
            public double largest(int agents) {
                double largest = 0;
                for (int c = 0; c < field.width(); c++) {
                    largest = Math.max(largest, Reductions.maxAbs(field.data(), field.index(0, c), agents, spill));
                }
                return largest;
            }

            @Override
            public int size(int agent) {
                return field.width();
            }

            @Override
            public void save(int agent, double[] into, int at) {
                for (int c = 0; c < field.width(); c++) {
                    into[at + c] = field.get(agent, c);
                }
            }

            @Override
            public void restore(int agent, double[] from, int at, int size) {
                for (int c = 0; c < Math.min(size, field.width()); c++) {
                    field.set(agent, c, from[at + c]);
                }
            }
        };
    }

    /** Agent i's numbers lie from {@code scale * starts[i]} up to {@code scale * starts[i + 1]}. */
    static AgentStore ragged(double[] data, int[] starts, int scale) {
        return ragged(() -> data, 0, agent -> starts[agent], scale);
    }

    /** For an array that may be swapped for another, and whose numbers begin at {@code first}. */
    static AgentStore ragged(Supplier<double[]> data, int first, IntUnaryOperator starts, int scale) {
        return new AgentStore() {
            @Override
            public double largest(int agents) {
                return Dense.maxAbs(data.get(), first, scale * starts.applyAsInt(agents));
            }

            @Override
            public int size(int agent) {
                return scale * (starts.applyAsInt(agent + 1) - starts.applyAsInt(agent));
            }

            @Override
            public void save(int agent, double[] into, int at) {
                System.arraycopy(data.get(), first + scale * starts.applyAsInt(agent), into, at, size(agent));
            }

            @Override
            public void restore(int agent, double[] from, int at, int size) {
                System.arraycopy(
                        from, at, data.get(), first + scale * starts.applyAsInt(agent), Math.min(size, size(agent)));
            }
        };
    }
}
