package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.kronflow.Heap;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Tape;

/** Each agent's value and gradient of one row of a formula, at a point of its own. */
record Tangent(Column value, Column slope) {
    /** One for each row. The point may differ between agents only if the formula does. */
    static List<Tangent> at(Column point, Expr rows, Expr variable, int count) {
        int agents = rows.isUniform() ? 1 : count;
        Tape tape = new Tape(rows, variable, agents, 1);
        Span span = new Span(0, agent -> agent).cover(0, agents);
        Lanes x = lanes(variable.size(), agents);
        for (int k = 0; k < variable.size(); k++) {
            for (int agent = 0; agent < agents; agent++) {
                x.set(k, agent, point.get(agent, k));
            }
        }
        Lanes values = lanes(rows.size(), agents);
        Lanes weights = lanes(rows.size(), agents);
        Lanes slopes = lanes(variable.size(), agents);
        tape.value(values, x, span);
        List<Tangent> tangents = new ArrayList<>();
        for (int r = 0; r < rows.size(); r++) {
            Arrays.fill(weights.data(), weights.at(r), weights.at(r) + agents, 1);
            tape.gradient(slopes, weights, x, span);
            Arrays.fill(weights.data(), weights.at(r), weights.at(r) + agents, 0);
            tangents.add(new Tangent(column(values, r, 1, agents), column(slopes, 0, variable.size(), agents)));
        }
        return tangents;
    }

    private static Lanes lanes(int size, int agents) {
        return new Lanes().view(new double[Heap.length((double) size * agents, "the constraints")], 0, agents);
    }

    private static Column column(Lanes lanes, int first, int size, int agents) {
        double[] values = new double[size * agents];
        Arrays.setAll(values, i -> lanes.get(first + i % size, i / size));
        return new Column(values, size);
    }
}
