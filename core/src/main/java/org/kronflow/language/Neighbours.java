package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Operand;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.network.Channels;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** The exchanges that are more than a perfect Laplacian. A time of NaN says that the method's own condition has left the message unsent. */
public final class Neighbours {
    private Neighbours() {}

    /** What is read from a link whose arcs may each have a fate of their own. */
    static Exchange over(Channels channels, Link link, BiConsumer<Tile, Field> reading, String description) {
        return new Exchange() {
            private boolean posted;

            @Override
            public void post(Operand sent, double time) {
                posted = !Double.isNaN(time);
                if (posted) {
                    channels.enter(channels.phase(), time);
                    link.send(sent.field());
                }
            }

            @Override
            public void read(Tile tile, Operand out, Operand sent) {
                if (posted) {
                    reading.accept(tile, out.field());
                }
            }

            @Override
            public boolean direct() {
                return false;
            }

            @Override
            public String describe() {
                return description;
            }
        };
    }

    /** It counts as a message from each agent, and one back. */
    public static Exchange mean(Layout layout, int width, Runnable onSend) {
        IslandMeans means = new IslandMeans(layout, width);
        return new Exchange() {
            private @Nullable Field offered;
            private final Sweep add = tile -> means.add(tile, requireNonNull(offered));

            @Override
            public void post(Operand sent, double time) {
                if (!Double.isNaN(time)) {
                    offered = sent.field();
                    layout.domain().sweep(add);
                    means.collect();
                    onSend.run();
                }
            }

            @Override
            public void read(Tile tile, Operand out, Operand sent) {
                tile.copy(out.field(), means.field());
            }

            @Override
            public boolean direct() {
                return false;
            }

            @Override
            public String describe() {
                return "the mean over all agents";
            }
        };
    }

    /** What the other end of each edge sent. Where that was lost, NaN unless it {@code keepsLast}. */
    static Exchange overEdges(Network network, @Nullable Copies copies, Mailbox mailbox, int width, boolean keepsLast) {
        return new Exchange() {
            @Override
            public void post(Operand sent, double time) {
                if (Double.isNaN(time)) {
                    return;
                }
                if (copies == null) {
                    mailbox.postAll(sent.data(), Field.ALIGN);
                } else {
                    mailbox.writeAll(sent.data(), Field.ALIGN);
                    mailbox.post();
                }
            }

            @Override
            public void read(Tile tile, Operand out, Operand sent) {
                if (copies == null) {
                    mailbox.readAll(tile, width, sent.data(), Field.ALIGN, out.data(), out.at(tile, 0), keepsLast);
                } else {
                    copies.read(mailbox, tile, out, keepsLast);
                }
            }

            @Override
            public boolean direct() {
                return copies == null && mailbox.isDirect();
            }

            @Override
            public String describe() {
                return "what came along each of " + network.arcs() + " arcs";
            }
        };
    }
}
