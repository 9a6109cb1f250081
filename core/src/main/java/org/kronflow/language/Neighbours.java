package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Operand;
import org.kronflow.graph.Varying;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcLink;
import org.kronflow.network.ArcOrder;
import org.kronflow.network.Channels;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** The exchanges that are more than a perfect Laplacian. A time of NaN says that the method's own condition has left the message unsent. */
public final class Neighbours {
    private Neighbours() {}

    /** What is read from a link whose arcs may each have a fate of their own. */
    static Exchange over(Channels channels, Link link, BiConsumer<Tile, Operand> reading, String description) {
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
                    reading.accept(tile, out);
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

    /** On each arc, what its sender sent, over a perfect network. */
    static Exchange senders(Network network, Channels channels, int width, Runnable onSend) {
        Halo halo = network.halo(width);
        ArcOrder order = network.arcOrder();
        boolean varies = network.partition().topology() instanceof Varying;
        return new Exchange() {
            @Override
            public void post(Operand sent, double time) {
                if (!Double.isNaN(time)) {
                    channels.enter(channels.phase(), time);
                    onSend.run();
                    halo.begin(sent.field());
                }
            }

            @Override
            public void read(Tile tile, Operand out, Operand sent) {
                for (int c = 0; c < width; c++) {
                    order.senders(tile)
                            .gather(
                                    out.data(),
                                    out.at(tile, c),
                                    sent.data(),
                                    sent.field().index(0, c));
                }
            }

            @Override
            public boolean direct() {
                return !varies;
            }

            @Override
            public String describe() {
                return "what each arc's sender sent";
            }
        };
    }

    /** On each arc, the last message that arrived. */
    static Exchange senders(Network network, Channels channels, ArcLink link) {
        network.arcOrder();
        return over(
                channels,
                link,
                (tile, out) -> link.heard(tile, out.data(), out.at(tile, 0), out.stride()),
                "what each arc last heard");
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
                for (int c = 0; c < width; c++) {
                    System.arraycopy(
                            means.field().data(),
                            means.field().offset(tile, c),
                            out.data(),
                            out.at(tile, c),
                            tile.count());
                }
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
        if (copies == null) {
            network.arcOrder();
        }
        return new Exchange() {
            private @Nullable Operand offered;
            private final Sweep write = tile -> mailbox.writeAll(
                    tile, width, requireNonNull(offered).data(), offered.at(tile, 0), offered.stride());

            @Override
            public void post(Operand sent, double time) {
                if (Double.isNaN(time)) {
                    return;
                }
                if (copies == null) {
                    offered = sent;
                    network.domain().sweep(write);
                } else {
                    mailbox.writeAll(sent.data(), Field.ALIGN);
                }
                mailbox.post();
            }

            @Override
            public void read(Tile tile, Operand out, Operand sent) {
                if (copies == null) {
                    mailbox.readAll(tile, width, out.data(), out.at(tile, 0), out.stride(), keepsLast);
                } else {
                    copies.read(mailbox, tile, out, keepsLast);
                }
            }

            @Override
            public boolean direct() {
                return false;
            }

            @Override
            public String describe() {
                return "what came along each of " + network.arcs() + " arcs";
            }
        };
    }
}
