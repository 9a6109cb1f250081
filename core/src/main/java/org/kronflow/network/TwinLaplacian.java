package org.kronflow.network;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.PairGathers;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/**
 * Two fields that neighbours read, each in two buffers, and the Laplacian of both. A step reads one buffer and writes the
 * other. On a graph that is no lattice, neighbours read a copy in which the two fields alternate.
 */
public final class TwinLaplacian {

    private final int width;
    private final Laplacian[] phases;
    private final Field[] first;
    private final Field[] second;
    private final Halo[] halos;
    private final double[][] pairs;
    private final double[][] pairedProducts;
    private final Field earlierProducts;
    private final Field laterProducts;
    private final TileRows @Nullable [] pairRows;
    private final double common;

    /** The two fields are the first buffers. */
    public TwinLaplacian(Network network, Channels channels, Field a, Field b) {

        Domain domain = network.domain();
        width = a.width();
        phases = channels.laplacians(Channels.Weighting.GIVEN);
        ArcWeights weights = channels.weights(Channels.Weighting.GIVEN)[0];
        common = weights.common();
        boolean scattered = width == 1
                && phases.length == 1
                && !Double.isNaN(common)
                && network.owned() >= 256
                && network.owned() < Integer.MAX_VALUE / 4
                && phases[0].scatteredRows() > network.owned() / 2;
        boolean paired = domain.maxOverRanks(scattered ? 0 : 1) == 0;
        pairRows = paired
                ? IntStream.range(0, domain.tileCount())
                        .mapToObj(t -> new TileRows(network, weights, domain.tile(t), true))
                        .toArray(TileRows[]::new)
                : null;
        pairs = new double[2][paired ? 2 * (network.owned() + network.ghosts()) : 0];
        pairedProducts = new double[domain.workers()][paired ? 2 * Tile.MAX_AGENTS + Field.ALIGN : 0];
        earlierProducts = domain.scratch(width);
        laterProducts = domain.scratch(width);
        first = new Field[] {a, paired ? a : domain.field(width)};
        second = new Field[] {b, paired ? b : domain.field(width)};
        halos = paired ? new Halo[] {network.halo(2)} : new Halo[] {network.halo(width), network.halo(width)};
    }

    public Field first(int buffer) {
        return first[buffer];
    }

    public Field second(int buffer) {
        return second[buffer];
    }

    /** Call when a tile of both fields has been written to this buffer. */
    public void written(Tile tile, int buffer) {
        if (pairRows != null) {
            PairGathers.interleave(
                    pairs[buffer],
                    2 * tile.from(),
                    first[0].data(),
                    first[0].offset(tile, 0),
                    second[0].data(),
                    second[0].offset(tile, 0),
                    tile.count());
        }
    }

    /** Offers this buffer to the other ranks. */
    public void send(int buffer) {
        if (pairRows != null) {
            halos[0].begin(pairs[buffer], 0, 1, 2);
            return;
        }
        halos[0].begin(first[buffer]);
        halos[1].begin(second[buffer]);
    }

    /** Holds L times the first field, for the tile last applied. */
    public Field firstProduct() {
        return earlierProducts;
    }

    public Field secondProduct() {
        return laterProducts;
    }

    public void apply(Tile tile, int phase, int buffer) {
        if (pairRows == null) {
            phases[phase].apply(tile, earlierProducts, first[buffer], width);
            phases[phase].apply(tile, laterProducts, second[buffer], width);
            return;
        }
        double[] both = pairedProducts[tile.worker()];
        pairRows[tile.index()].applyToPairs(both, Field.ALIGN - 2 * tile.from(), pairs[buffer], common);
        PairGathers.separate(
                earlierProducts.data(),
                earlierProducts.offset(tile, 0),
                laterProducts.data(),
                laterProducts.offset(tile, 0),
                both,
                Field.ALIGN,
                tile.count());
    }

    /** Makes buffer 1 the new buffer 0. */
    public void flip() {
        first[0].swap(first[1]);
        second[0].swap(second[1]);
        double[] old = pairs[0];
        pairs[0] = pairs[1];
        pairs[1] = old;
    }
}
