package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.layout.Batch;
import org.kronflow.prox.BatchProx;

/** Each agent's Hessian of its smooth terms, as a dense matrix in the stored order of components. */
public final class LocalHessian implements BatchProx {
    @SuppressWarnings("ArrayRecordComponent") // Scratch space, which is never compared.
    private record Room(Circuit circuit, Hessian hessian, double[] unit, double[] column) {}

    private final Batch batch;
    private final int width;
    private final Room[] rooms;

    /** Rows and columns are padded to this width. */
    public LocalHessian(Batch batch, int width) {
        this.batch = batch;
        this.width = width;
        Program program = new Program(batch, Program.Form.SMOOTH);
        rooms = Arrays.stream(batch.spans)
                .map(span -> new Room(
                        new Circuit(program, span),
                        new Hessian(batch.length),
                        new double[batch.length],
                        new double[batch.length]))
                .toArray(Room[]::new);
        Arrays.stream(rooms)
                .forEach(room ->
                        room.hessian.places = IntStream.range(0, batch.length).toArray());
    }

    @Override
    public void apply(Lanes out, Lanes x, Lanes unused, Span span) {
        Room room = rooms[span.worker()];
        Circuit circuit = room.circuit;
        // The circuit moves the span to each agent in turn.
        int first = batch.first + span.first();
        for (int lane = 0, count = span.count(); lane < count; lane++) {
            for (int c = 0; c < batch.length; c++) {
                circuit.setVariable(circuit.point + c, x.get(c, lane));
            }
            circuit.forward(first + lane, true);
            Arrays.fill(circuit.adjoint, 0);
            circuit.adjoint[circuit.cost] = 1;
            circuit.backward(true);
            room.hessian.clear();
            circuit.addHessian(true, room.hessian);
            for (int k = 0; k < width * width && batch.length < width; k++) {
                out.set(k, lane, 0);
            }
            for (int c = 0; c < batch.length; c++) {
                room.unit[c] = 1;
                room.hessian.multiply(room.column, room.unit);
                room.unit[c] = 0;
                for (int r = 0; r < batch.length; r++) {
                    out.set(batch.place(r) * width + batch.place(c), lane, room.column[r]);
                }
            }
        }
    }
}
