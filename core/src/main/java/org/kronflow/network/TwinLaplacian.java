package org.kronflow.network;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.PairGathers;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * The Laplacian of two scalars at once, on a graph that is no lattice. Neighbours read a copy in which the two alternate,
 * so each costs one cache miss and not two. The bits are those of two products.
 */
public final class TwinLaplacian {
    /** Beyond so many agents, the rest of a step would push the pairs out of the cache, so they are read in a sweep of their own. */
    private static final int CROWDED = 300_000;

    private final boolean apart;
    private final Sweep multiply = this::multiply;
    private final Domain domain;
    private final double common;
    private final TileRows[] rows;
    private final Halo halo;
    private final double[] pairs;
    private final double[][] products;

    private final Sweep interleave = this::interleave;
    private Field first;
    private Field second;

    private TwinLaplacian(Network network, ArcWeights weights) {
        domain = network.domain();
        common = weights.common();
        rows = IntStream.range(0, domain.tileCount())
                .mapToObj(t -> new TileRows(network, weights, domain.tile(t), true, _ -> true))
                .toArray(TileRows[]::new);
        halo = network.halo(2);
        pairs = new double[2 * (network.owned() + network.ghosts())];
        apart = network.owned() > CROWDED;
        products = apart
                ? new double[1][2 * network.owned() + Field.ALIGN]
                : new double[domain.workers()][2 * Tile.MAX_AGENTS + Field.ALIGN];
        first = domain.constant(0);
        second = first;
    }

    /** Null where it would not pay. */
    public static @Nullable TwinLaplacian of(Network network, Laplacian single) {
        boolean scattered = !Double.isNaN(single.weights.common())
                && single.lattice() == null
                && network.owned() >= 256
                && network.owned() < Integer.MAX_VALUE / 4
                && single.scatteredRows() > network.owned() / 2;
        return network.domain().maxOverRanks(scattered ? 0 : 1) == 0
                ? new TwinLaplacian(network, single.weights)
                : null;
    }

    public void send(Field a, Field b) {
        first = a;
        second = b;
        domain.sweep(interleave);
        halo.begin(pairs, 0, 1, 2);
        if (apart) {
            domain.sweep(multiply);
        }
    }

    private double[] products(Tile tile) {
        return products[apart ? 0 : tile.worker()];
    }

    private int first(Tile tile) {
        return Field.ALIGN + (apart ? 2 * tile.from() : 0);
    }

    private void multiply(Tile tile) {
        rows[tile.index()].applyToPairs(products(tile), first(tile) - 2 * tile.from(), pairs, common);
    }

    private void interleave(Tile tile) {
        PairGathers.interleave(
                pairs,
                2 * tile.from(),
                first.data(),
                first.offset(tile, 0),
                second.data(),
                second.offset(tile, 0),
                tile.count());
    }

    public void apply(Tile tile, Field ofFirst, Field ofSecond) {
        if (!apart) {
            multiply(tile);
        }
        PairGathers.separate(
                ofFirst.data(),
                ofFirst.offset(tile, 0),
                ofSecond.data(),
                ofSecond.offset(tile, 0),
                products(tile),
                first(tile),
                tile.count());
    }
}
