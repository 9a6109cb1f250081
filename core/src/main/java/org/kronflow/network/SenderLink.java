package org.kronflow.network;

import java.util.Arrays;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.kernel.Pointwise;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * A link whose faults depend on the sender alone, as rounding, compression and a fixed delay do. All of an agent's neighbours
 * hear the same, so a perfect Laplacian of that does the work, with nothing to do for each arc.
 */
final class SenderLink implements Link {
    private final Network network;
    private final Channels channels;
    private final Laplacian[] phases;
    private final Field[] degrees;
    private final int width;
    private final Runnable onSend;
    private final Posts posts;
    private final Field heard;
    private final Field change;
    private final Halo halo;
    private final Sweep land = this::land;
    private Field sent;

    SenderLink(Network network, Channels channels, Laplacian[] phases, int width, Runnable onSend, Fates fates) {
        this.network = network;
        this.channels = channels;
        this.phases = phases;
        this.width = width;
        this.onSend = onSend;
        degrees = Arrays.stream(phases)
                .map(phase -> network.field(i -> phase.weights.degree(network, i)))
                .toArray(Field[]::new);
        posts = new Posts(network, width, fates);
        heard = network.domain().field(width);
        change = network.domain().scratch(width);
        halo = network.halo(width);
        sent = heard;
    }

    void register(Ledger ledger, String name) {
        ledger.keep(name + " heard", AgentStore.NONE);
        posts.register(ledger, name + " sent");
    }

    @Override
    public void send(Field x) {
        sent = x;
        posts.begin(x);
        network.domain().sweep(land);
        halo.begin(heard);
        onSend.run();
    }

    private void land(Tile tile) {
        posts.dispatch(tile);
        EdgeBlocks.fromBlocks(
                heard.data(),
                heard.offset(tile, 0),
                heard.stride(),
                posts.due(),
                tile.from() * width,
                tile.count(),
                width);
    }

    /** An agent knows its own value as it is, which the last term puts right. */
    @Override
    public void laplacian(Tile tile, Field out) {
        int phase = channels.phase() % phases.length;
        phases[phase].apply(tile, out, heard, width);
        tile.combine(change, 1, sent, -1, heard);
        for (int c = 0; c < width; c++) {
            int at = out.offset(tile, c);
            Pointwise.multiplyAdd(
                    out.data(),
                    at,
                    out.data(),
                    at,
                    1,
                    change.data(),
                    change.offset(tile, c),
                    degrees[phase].data(),
                    degrees[phase].offset(tile, 0),
                    tile.count());
        }
    }
}
