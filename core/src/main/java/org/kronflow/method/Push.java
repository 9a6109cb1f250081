package org.kronflow.method;

import java.util.List;
import org.kronflow.graph.Graph;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Column-stochastic mixing: each agent splits what it holds evenly between itself and those who hear it. */
final class Push {
    private final Setup setup;
    private final Link link;
    private final Field[] fractions;
    private final Field[] gathered;
    private final Field part;
    private final Sweep split = this::split;
    private Field held;

    Push(Setup setup, int width) {
        this.setup = setup;
        setup.require(setup.layout.shared() == setup.layout.width(), "needs all components to be shared");
        Network network = setup.network;
        ArcWeights[] heard = setup.channels.weights(Channels.Weighting.UNIT);
        List<Graph> phases = setup.topology().phases();
        fractions = new Field[heard.length];
        gathered = new Field[heard.length];
        for (int p = 0; p < heard.length; p++) {
            ArcWeights in = heard[p];
            ArcWeights out = phases.get(p).isDirected()
                    ? ArcWeights.of(network, phases.get(p).reversed(), false)
                    : in;
            fractions[p] = network.field(i -> 1 / (1 + out.degree(network, i)));
            gathered[p] = network.field(i -> 1 + in.degree(network, i));
        }
        link = setup.channels.link(width, Channels.Weighting.UNIT);
        part = setup.domain.field(width);
        held = part;
    }

    void send(Field x) {
        held = x;
        setup.sweep(split);
        link.send(part);
    }

    private void split(Tile tile) {
        tile.multiply(part, held, fractions[setup.channels.phase()]);
    }

    /** The agent's own part plus those it hears, which is (1 + degree) part - L part. */
    void receive(Tile tile, Field out) {
        link.laplacian(tile, out);
        tile.affine(out, -1, out, 0);
        tile.multiplyAdd(out, out, 1, part, gathered[setup.channels.phase()]);
    }
}
