package org.kronflow.formula;

import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** A {@link Column} turned so that lanes run across agents. A uniform one takes the room of one tile. */
public final class Planes {
    private final double[] data;
    private final int base;
    private final int width;
    private final int componentStep;
    private final int agentStep;

    public Planes(Column column, int count) {
        int length = column.uniform() ? Math.min(count, Tile.MAX_AGENTS) : count;
        agentStep = column.uniform() ? 0 : 1;
        width = column.size();
        int padded = length < 16 ? length : (length + 7) & ~7;
        componentStep = column.size() == 1 ? 0 : padded;
        // Beyond the cache, a copy on cache lines would gain nothing for its memory.
        boolean share = column.size() == 1 && !column.uniform() && count > 2_000_000;
        base = share ? 0 : Field.ALIGN;
        data = share ? column.data() : new double[base + column.size() * padded];
        for (int k = 0; k < column.size() && !share; k++) {
            for (int agent = 0; agent < length; agent++) {
                data[base + k * padded + agent] = column.get(agent, k);
            }
        }
    }

    public double get(int component, int agent) {
        return data[at(component, agent)];
    }

    public int width() {
        return width;
    }

    public boolean uniform() {
        return agentStep == 0;
    }

    public double[] data() {
        return data;
    }

    /** Where a component begins, for the lanes from agent {@code first} on. */
    public int at(int component, int first) {
        return base + component * componentStep + first * agentStep;
    }
}
