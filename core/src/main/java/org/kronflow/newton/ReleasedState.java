package org.kronflow.newton;

import org.kronflow.formula.Op;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Coupling;
import org.kronflow.parallel.AgentStore;
import org.kronflow.tile.Field;

/** Reads the agents' points from the state that Newton's method saved in checkpoints of format 2. */
public final class ReleasedState {
    /** That state held two numbers for each variable, and five for each row. */
    private static final int PER_VARIABLE = 2;

    private static final int PER_ROW = 5;

    private ReleasedState() {}

    /** What takes the store "members", and writes each point to a field. */
    public static AgentStore points(Model model, Field into) {
        return new AgentStore() {
            @Override
            public int size(int agent) {
                return 0;
            }

            @Override
            public void save(int agent, double[] to, int at) {}

            @Override
            public void restore(int agent, double[] from, int at, int size) {
                Circuit circuit = model.circuit(agent);
                Batch batch = circuit.program.batch;
                int first = at + Math.clamp(variables(circuit, size) - batch.length, 0, size - batch.length);
                // The private components came before the shared ones.
                int shared = model.layout.coupling() == Coupling.AGREEMENT ? model.layout.shared() : 0;
                for (int c = 0; c < model.own(agent); c++) {
                    int place = batch.place(c);
                    double value = from[first + Math.floorMod(place - shared, batch.length)];
                    into.set(agent, place, value);
                }
            }
        };
    }

    /**
     * The point was the last of its variables. It had one more where there were rows, no guard for a norm and no variable
     * for a ball. Kinks that the cost merely adds had neither a variable nor their two rows, and the size tells how many.
     */
    private static int variables(Circuit circuit, int size) {
        Program program = circuit.program;
        if (size == PER_VARIABLE * program.batch.length) {
            return program.batch.length;
        }
        int ball = program.batch.region.ball() == null ? 0 : 1;
        int norms = (int) program.epigraphs.stream()
                .filter(each -> each.kink().op() == Op.NORM)
                .count();
        int variables = circuit.variables + 1 - ball;
        int rows = circuit.rows.length - norms - ball;
        return variables - (PER_VARIABLE * variables + PER_ROW * rows - size) / (PER_VARIABLE + 2 * PER_ROW);
    }
}
