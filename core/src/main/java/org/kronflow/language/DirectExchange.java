package org.kronflow.language;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Operand;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Lattice;
import org.kronflow.network.Network;
import org.kronflow.network.StaggeredLaplacian;
import org.kronflow.network.TwinLaplacian;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Tile;

/** A perfect Laplacian, with one for each phase. A time of NaN says that the method has left the message unsent. */
public final class DirectExchange implements Exchange {
    private final Network network;
    private final Channels channels;
    private final Laplacian[] phases;
    private final int width;
    private final Runnable onSend;
    private final Halo halo;
    private final @Nullable StaggeredLaplacian staggered;
    private final Map<Exchange, Optional<Twin>> twins = new HashMap<>();

    /** {@code onSend} counts its messages. */
    public DirectExchange(Network network, Channels channels, Laplacian[] phases, int width, Runnable onSend) {
        this.network = network;
        this.channels = channels;
        this.phases = phases;
        this.width = width;
        this.onSend = onSend;
        halo = network.halo(width);
        staggered = phases.length == 1 ? StaggeredLaplacian.of(network, phases[0], width) : null;
    }

    private boolean counted(double time) {
        if (!Double.isNaN(time)) {
            onSend.run();
        }
        return !Double.isNaN(time);
    }

    @Override
    public void post(Operand sent, double time) {
        if (counted(time)) {
            halo.begin(sent.field());
        }
        if (staggered != null) {
            staggered.prepare(sent.field());
        }
    }

    @Override
    public void read(Tile tile, Operand out, Operand sent) {
        if (staggered != null) {
            staggered.apply(tile, out.field(), sent.field());
        } else {
            phases[channels.phase() % phases.length].apply(tile, out.field(), sent.field(), width);
        }
    }

    @Override
    public boolean direct() {
        return staggered == null;
    }

    @Override
    public @Nullable Lattice lattice(int components) {
        return phases.length == 1 && components == width ? phases[0].lattice() : null;
    }

    @Override
    public @Nullable Twin twinWith(Exchange other) {
        return other instanceof DirectExchange partner && phases.length == 1 && Arrays.equals(phases, partner.phases)
                ? twins.computeIfAbsent(
                                other,
                                _ -> Optional.ofNullable(TwinLaplacian.of(network, phases[0]))
                                        .map(both -> twin(both, partner)))
                        .orElse(null)
                : null;
    }

    private Twin twin(TwinLaplacian both, DirectExchange partner) {
        return new Twin() {
            @Override
            public void post(Operand first, double firstTime, Operand second, double secondTime) {
                counted(firstTime);
                partner.counted(secondTime);
                both.send(first.field(), second.field());
            }

            @Override
            public void read(Tile tile, Operand first, Operand second) {
                both.apply(tile, first.field(), second.field());
            }
        };
    }

    @Override
    public String describe() {
        return "a Laplacian of what the neighbours sent"
                + (staggered == null ? "" : ", taken ahead a component at a time, since they lie far apart");
    }
}
