package org.kronflow.network;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Tile;

/** A perfect link: neighbours read the sent field itself. */
final class DirectLink implements Link {
    private final Halo halo;
    private final int width;
    private final Supplier<Laplacian> current;
    private final Runnable onSend;
    private @Nullable Laplacian laplacian;
    private @Nullable Field sent;

    DirectLink(Halo halo, int width, Supplier<Laplacian> current, Runnable onSend) {
        this.halo = halo;
        this.width = width;
        this.current = current;
        this.onSend = onSend;
    }

    @Override
    public void send(Field x) {
        sent = x;
        laplacian = current.get();
        onSend.run();
        halo.begin(x);
    }

    @Override
    public void laplacian(Tile tile, Field out) {
        requireNonNull(laplacian).apply(tile, out, requireNonNull(sent, "nothing was sent"), width);
    }
}
