package org.kronflow.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Lanczos;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Tile;

/** L x, compiled tile by tile into stencil runs and, for the other rows, buckets of one degree. */
public final class Laplacian {
    final ArcWeights weights;
    private final Network network;
    private final double common;
    private final @Nullable TileRows[] tiles;
    private final @Nullable Lattice lattice;

    public Laplacian(Network network, ArcWeights weights) {
        this.network = network;
        this.weights = weights;
        common = weights.common();
        tiles = new TileRows[network.domain().tileCount()];
        lattice = Lattice.of(network, weights);
        if (lattice == null) {
            network.domain().sweep(this::rows);
        }
    }

    /** A lattice's rows are made when first wanted, which may be never. */
    private TileRows rows(Tile tile) {
        TileRows rows = tiles[tile.index()];
        if (rows == null) {
            rows = new TileRows(network, weights, tile, false, _ -> true);
            tiles[tile.index()] = rows;
        }
        return rows;
    }

    /** Null if its rows differ too much. */
    public @Nullable Lattice lattice() {
        return lattice;
    }

    /** How many rows are not part of a stencil run. */
    int scatteredRows() {
        return IntStream.range(0, tiles.length)
                .map(t -> rows(network.domain().tile(t)).scatteredRows())
                .sum();
    }

    /** Writes the first {@code width} components, and zeroes any others. */
    public void apply(Tile tile, Field out, Field x, int width) {
        for (int c = 0; c < width; c++) {
            applyTo(tile, out, x, c);
        }
        zeroFrom(tile, out, width);
    }

    void applyTo(Tile tile, Field out, Field x, int component) {
        rows(tile)
                .apply(out.data(), out.offset(tile, component) - tile.from(), x.data(), x.index(0, component), common);
    }

    static void zeroFrom(Tile tile, Field out, int first) {
        for (int c = first; c < out.width(); c++) {
            Arrays.fill(out.data(), out.offset(tile, c), out.offset(tile, c) + tile.count(), 0);
        }
    }

    /** A perfect link through this Laplacian, whose messages nobody counts. */
    public Link link(int width) {
        return new DirectLink(network.halo(width), width, () -> this, () -> {});
    }

    /** The largest eigenvalue of a symmetric Laplacian, from below, with the same bits on any number of ranks. */
    public double largestEigenvalue(int iterations) {
        Link link = link(1);
        Domain domain = network.domain();
        return new Lanczos(domain, 1, network::id, iterations).reproducible().largest((out, x) -> {
            link.send(x);
            domain.sweep(tile -> link.laplacian(tile, out));
        });
    }
}
