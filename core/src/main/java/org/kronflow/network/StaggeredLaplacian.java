package org.kronflow.network;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * The Laplacian of a long block on a graph whose neighbours lie far apart. It is taken ahead of its use, with a sweep for
 * each component, so that the cache holds one component and not all. The bits are those of the plain product.
 */
public final class StaggeredLaplacian {
    /** The bytes between neighbours, over all components, beyond which they no longer meet in a core's own cache. */
    private static final double FAR_BYTES = 256 << 10;

    /** The share of all agents between neighbours below which a graph is a band, whose cache lines are used whole. */
    private static final double BAND = 1.0 / 32;

    private static final int SAMPLES = 4096;

    private final Domain domain;
    private final Laplacian plain;
    private final int width;
    private final Sweep multiply = this::multiply;
    private @Nullable Field product;
    private @Nullable Field sent;
    private int component;

    private StaggeredLaplacian(Domain domain, Laplacian plain, int width) {
        this.domain = domain;
        this.plain = plain;
        this.width = width;
    }

    /** Null where it would not pay. */
    public static @Nullable StaggeredLaplacian of(Network network, Laplacian plain, int width) {
        double far = Math.max(FAR_BYTES / (8.0 * width), BAND * network.owned());
        return width > 1 && network.owned() > far && plain.lattice() == null && meanDistance(network) > far
                ? new StaggeredLaplacian(network.domain(), plain, width)
                : null;
    }

    /** How many places lie between an agent and a neighbour of the same rank. */
    private static double meanDistance(Network network) {
        double sum = 0;
        long arcs = 0;
        for (int agent = 0; agent < network.owned(); agent += 1 + network.owned() / SAMPLES) {
            for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
                if (network.neighbour(arc) < network.owned()) {
                    sum += Math.abs(network.neighbour(arc) - agent);
                    arcs++;
                }
            }
        }
        return sum / Math.max(1, arcs);
    }

    /** Takes the product, once the field's halo has been begun. */
    public void prepare(Field x) {
        if (product == null) {
            product = domain.field(width);
        }
        sent = x;
        for (component = 0; component < width; component++) {
            domain.sweep(multiply);
        }
    }

    private void multiply(Tile tile) {
        plain.applyTo(tile, requireNonNull(product), requireNonNull(sent), component);
    }

    /** As {@link Laplacian#apply}, which any field but the last prepared one falls back on. */
    @SuppressWarnings("ReferenceEquality") // It is the field itself that matters.
    public void apply(Tile tile, Field out, Field x) {
        Field ready = product;
        if (ready == null || x != sent) {
            plain.apply(tile, out, x, width);
            return;
        }
        for (int c = 0; c < width; c++) {
            System.arraycopy(ready.data(), ready.offset(tile, c), out.data(), out.offset(tile, c), tile.count());
        }
        Laplacian.zeroFrom(tile, out, width);
    }
}
