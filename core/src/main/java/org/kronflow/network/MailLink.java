package org.kronflow.network;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** A link with a message per arc, for networks whose arcs each have their own fate or their own changing weight. */
final class MailLink implements Link {
    private final Network network;
    private final Mailbox mailbox;
    private final int width;
    private final ArcWeights.Rule weights;
    private final Runnable onSend;
    private final Sweep write = this::write;
    private @Nullable Field sent;

    MailLink(Network network, Mailbox mailbox, int width, ArcWeights.Rule weights, Runnable onSend) {
        this.network = network;
        this.mailbox = mailbox;
        this.width = width;
        this.weights = weights;
        this.onSend = onSend;
    }

    @Override
    public void send(Field x) {
        sent = x;
        network.domain().sweep(write);
        mailbox.post();
        onSend.run();
    }

    private void write(Tile tile) {
        Field x = requireNonNull(sent);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int c = 0; c < width; c++) {
                    mailbox.write(arc, c, x.get(i, c));
                }
            }
        }
    }

    @Override
    public void laplacian(Tile tile, Field out) {
        Field x = requireNonNull(sent, "nothing was sent");
        tile.fill(out, 0);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                double weight = weights.weight(i, arc);
                for (int c = 0; c < width && weight != 0; c++) {
                    out.data()[out.offset(tile, c) + i - tile.from()] += weight * (x.get(i, c) - mailbox.read(arc, c));
                }
            }
        }
    }
}
