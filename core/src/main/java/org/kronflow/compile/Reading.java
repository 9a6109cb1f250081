package org.kronflow.compile;

import java.util.List;

/** A scalar that all agents share, to be looked at again and again without allocating. */
public final class Reading {
    private final Uniforms uniforms;
    private final double[] table;
    private final int at;

    public Reading(Signal scalar) {
        uniforms = new Uniforms(Signal.cone(List.of(scalar), _ -> false));
        table = uniforms.newTable();
        at = uniforms.at(scalar);
    }

    public double get() {
        uniforms.evaluate(table, true);
        return table[at];
    }
}
