package org.kronflow.compile;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.kronflow.kernel.FusedLoop;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Network;
import org.kronflow.tile.Tile;

/** A fused loop with its operands. It runs once for each component, with lanes across the tile's agents. */
final class FusedPiece implements Piece {

    /** Entries by which one worker's operands are kept off another's cache lines. */
    private static final int PAD = 16;

    private final FusedLoop loop;
    private final int operations;
    private final long writes;
    private final Place[] places;
    private final int[] strides;
    private final Listing.Scalar[] scalars;
    private final Listing.Fold[] folds;
    private final Listing.Patch[] patches;
    private final int width;
    private final Holder holder;
    private final double[][][] arrays;
    private final int[][] offsets;
    private final double[][] values;

    FusedPiece(Listing listing, Signal shape, Network network) {
        int workers = network.domain().workers();
        places = listing.places.toArray(Place[]::new);
        scalars = listing.scalars.toArray(Listing.Scalar[]::new);
        folds = listing.folds.toArray(Listing.Fold[]::new);
        patches = listing.patches.toArray(Listing.Patch[]::new);
        loop = new FusedLoop(listing.code, places.length, workers);
        operations = (int) listing.code.stream()
                .filter(instruction -> instruction.op().compareTo(Primitive.STORE) > 0)
                .count();
        writes = listing.code.stream()
                .filter(instruction -> instruction.op() == Primitive.STORE)
                .count();
        strides =
                Arrays.stream(places).mapToInt(place -> place.store().stride()).toArray();
        width = shape.width;
        holder = shape.holder;
        arrays = new double[workers][places.length + PAD][];
        offsets = new int[workers][places.length + PAD];
        values = new double[workers][scalars.length + PAD];
        loop.expect((double) network.owned() * width);
    }

    @SuppressWarnings("ReferenceEquality") // It is the array itself that matters.
    @Override
    public void run(Tile tile, int parity, double[] uniforms) {
        double[][] data = arrays[tile.worker()];
        int[] at = offsets[tile.worker()];
        double[] numbers = values[tile.worker()];
        for (int k = 0; k < places.length; k++) {
            int buffer = places[k].buffer(parity);
            double[] array = places[k].store().data(buffer);
            // Storing a reference dirties the collector's card, which threads would fight over.
            if (data[k] != array) {
                data[k] = array;
            }
            at[k] = places[k].store().at(buffer, tile);
        }
        for (Listing.Fold fold : folds) {
            Arrays.fill(data[fold.array()], at[fold.array()], at[fold.array()] + holder.count(tile), fold.first());
        }
        int count = holder.count(tile);
        for (int c = 0; c < (holder.isRagged() ? 1 : width); c++) {
            for (int k = 0; k < scalars.length; k++) {
                numbers[k] = uniforms[scalars[k].at() + c * scalars[k].step()];
            }
            for (Listing.Patch patch : patches) {
                patch.lattice()
                        .patch(tile, data[patch.patches()], at[patch.patches()], data[patch.sent()], at[patch.sent()]);
            }
            loop.run(tile.worker(), data, at, numbers, count);
            for (int k = 0; k < strides.length; k++) {
                at[k] += strides[k];
            }
        }
        for (Listing.Patch patch : patches) {
            patch.lattice().unpatch(tile, data[patch.patches()], at[patch.patches()]);
        }
    }

    boolean isCompiled() {
        return loop.isCompiled();
    }

    @Override
    public String describe() {
        String written = Arrays.stream(places)
                .map(place -> place.store().name())
                .filter(name -> !name.isEmpty())
                .distinct()
                .collect(Collectors.joining(", "));
        return "fuses " + operations + (operations == 1 ? " operation" : " operations")
                + (patches.length == 0
                        ? ""
                        : ", with " + patches.length + (patches.length == 1 ? " Laplacian" : " Laplacians")
                                + " on a lattice,")
                + " in one loop over "
                + (holder.isRagged() || width == 1
                        ? holder.name()
                        : "each of " + width + " components" + (holder.isListed() ? " on " + holder.name() : ""))
                + "; it touches " + (places.length - patches.length) + " arrays"
                + (written.isEmpty() ? "" : " (" + written + ")") + " and writes " + writes;
    }
}
