package org.kronflow.compile;

import org.jspecify.annotations.Nullable;
import org.kronflow.network.ArcNoise;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;

/** Draws in vector lanes. Nothing is built until the first draw is wanted. */
public final class CompiledNoise implements ArcNoise {
    private final Network network;
    private @Nullable Draw draw;
    private long keyNow;
    private long indexNow;

    private record Draw(Routine routine, Store drawn) {}

    public CompiledNoise(Network network) {
        this.network = network;
    }

    private Draw build() {
        Signals s = new Signals();
        Elementary math = new Elementary(s);
        Holder edges = Holder.arcs(network);
        Store ends = Store.of("", edges, 1, network.domain());
        Store drawn = Store.of("", edges, 1, network.domain());
        for (int i = 0; i < network.owned(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                ends.data(0)[Field.ALIGN + arc] = Double.longBitsToDouble(network.ends(i, arc));
            }
        }
        // Only elementwise work is done, so the arcs can lie in their own order.
        Signal key = math.mix(s.input(() -> Double.longBitsToDouble(keyNow)), s.read(ends));
        Signal index = s.input(() -> Double.longBitsToDouble(indexNow));
        return new Draw(
                new Routine.Plan(s, network)
                        .set(drawn, math.gaussian(key, index))
                        .compile(),
                drawn);
    }

    @Override
    public void draw(double[] out, long key, long k) {
        if (draw == null) {
            draw = build();
        }
        keyNow = key;
        indexNow = k;
        draw.routine.run();
        System.arraycopy(draw.drawn.data(0), Field.ALIGN, out, 0, network.arcs());
    }
}
