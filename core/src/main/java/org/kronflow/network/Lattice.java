package org.kronflow.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.tile.Tile;

/**
 * A Laplacian most of whose rows have their neighbours at the same offsets, with the same weights. A fused loop works those
 * rows out itself, from shifted loads. The odd rows, such as a torus's seam, are handed to it as patches.
 */
public final class Lattice {
    /** Stands in the patches for a row that needs none. */
    public static final double UNPATCHED = Double.NEGATIVE_INFINITY;

    private static final int MOST_NEIGHBOURS = 8;
    private static final int SAMPLES = 31;
    private static final double LEAST_SHARE = 0.75;

    private final Row usual;
    private final double common;
    private final TileRows[] oddRows;
    private final int[][] oddLanes;

    private record Row(List<Integer> offsets, List<Double> weights) {
        static Row of(Network network, ArcWeights weights, int row) {
            int[] arcs = TileRows.present(network, weights, row);
            return new Row(
                    Arrays.stream(arcs)
                            .mapToObj(arc -> network.neighbour(arc) - row)
                            .toList(),
                    Arrays.stream(arcs).mapToObj(weights::get).toList());
        }

        BitSet exceptions(Network network, ArcWeights all) {
            int[] places = offsets.stream().mapToInt(Integer::intValue).toArray();
            double[] values = weights.stream().mapToDouble(Double::doubleValue).toArray();
            BitSet odd = new BitSet(network.owned());
            for (int row = 0; row < network.owned(); row++) {
                if (!fits(network, all, row, places, values)) {
                    odd.set(row);
                }
            }
            return odd;
        }

        private static boolean fits(Network network, ArcWeights all, int row, int[] places, double[] values) {
            int k = 0;
            for (int arc = network.start(row); arc < network.start(row + 1); arc++) {
                if (all.get(arc) != 0
                        && (k == places.length
                                || network.neighbour(arc) - row != places[k]
                                || all.get(arc) != values[k++])) {
                    return false;
                }
            }
            return k == places.length;
        }
    }

    private Lattice(Network network, ArcWeights weights, Row usual, BitSet odd) {
        this.usual = usual;
        common = weights.common();
        List<Tile> tiles = IntStream.range(0, network.domain().tileCount())
                .mapToObj(network.domain()::tile)
                .toList();
        oddRows = tiles.stream()
                .map(tile -> new TileRows(network, weights, tile, false, odd::get))
                .toArray(TileRows[]::new);
        oddLanes = tiles.stream()
                .map(tile -> odd.get(tile.from(), tile.to()).stream().toArray())
                .toArray(int[][]::new);
    }

    /** Null if too few rows are alike. A row gets the same bits either way, so ranks need not agree. */
    static @Nullable Lattice of(Network network, ArcWeights weights) {
        int rows = network.owned();
        Map<Row, Integer> votes = new LinkedHashMap<>();
        for (int k = 0; k < SAMPLES; k++) {
            int row = (int) (Hashing.uniform(0, k) * rows);
            if (network.degree(row) <= 4 * MOST_NEIGHBOURS) {
                votes.merge(Row.of(network, weights, row), 1, Integer::sum);
            }
        }
        Row usual = votes.keySet().stream()
                .filter(row -> 2 * votes.getOrDefault(row, 0) > SAMPLES)
                .findFirst()
                .orElse(null);
        if (usual == null
                || usual.offsets.isEmpty()
                || usual.offsets.size() > MOST_NEIGHBOURS
                || usual.offsets.stream()
                        .anyMatch(offset -> Math.abs(offset) > network.domain().margin())) {
            return null;
        }
        BitSet odd = usual.exceptions(network, weights);
        return odd.cardinality() > (1 - LEAST_SHARE) * rows ? null : new Lattice(network, weights, usual, odd);
    }

    /** Where a usual row's neighbours lie, in the order in which they are added. */
    public List<Integer> offsets() {
        return usual.offsets;
    }

    public List<Double> weights() {
        return usual.weights;
    }

    /** Whether all rows have one weight, which is then applied once, to their sum. */
    public boolean isEven() {
        return !Double.isNaN(common);
    }

    /** Writes the tile's odd rows for one component. Both places are those of the tile's first agent. */
    public void patch(Tile tile, double[] patches, int at, double[] x, int xAt) {
        oddRows[tile.index()].apply(patches, at - tile.from(), x, xAt - tile.from(), common);
    }

    public void unpatch(Tile tile, double[] patches, int at) {
        for (int lane : oddLanes[tile.index()]) {
            patches[at + lane] = UNPATCHED;
        }
    }
}
