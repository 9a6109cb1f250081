package org.kronflow.function;

import org.kronflow.tile.Tile;

/** A {@link Column} turned so that lanes run across agents. A uniform one takes the room of one tile. */
public final class Planes {
    private final double[] data;
    private final int componentStep;
    private final int agentStep;

    public Planes(Column column, int count) {
        int length = column.uniform() ? Math.min(count, Tile.MAX_AGENTS) : count;
        agentStep = column.uniform() ? 0 : 1;
        componentStep = column.size() == 1 ? 0 : length;
        if (column.size() == 1 && !column.uniform()) {
            data = column.data();
        } else {
            data = new double[column.size() * length];
            for (int k = 0; k < column.size(); k++)
                for (int agent = 0; agent < length; agent++) data[k * length + agent] = column.get(agent, k);
        }
    }

    public double get(int component, int agent) { return data[at(component, agent)]; }

public double[] data() {
        return data;
    }

    /** Where a component begins, for the lanes from agent {@code first} on. */
    public int at(int component, int first) {
        return component * componentStep + first * agentStep;
    }
}
