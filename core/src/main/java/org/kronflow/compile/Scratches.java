package org.kronflow.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.kronflow.network.Lattice;
import org.kronflow.network.Network;

/** Tile-sized stores, which every stage uses afresh. */
final class Scratches {
    final Network network;
    private final List<Store> all = new ArrayList<>();
    private final List<Store> patches = new ArrayList<>();
    private final Set<Store> taken = new HashSet<>();

    Scratches(Network network) {
        this.network = network;
    }

    void releaseAll() {
        taken.clear();
    }

    Place take(Signal shape) {
        for (Store store : all) {
            if (store.width() == shape.width && store.holder() == shape.holder && taken.add(store)) {
                return new Place(store, Place.Turn.FIXED);
            }
        }
        all.add(Store.scratch(network.domain(), shape.width, shape.holder));
        return take(shape);
    }

    /** For a loop's k-th lattice. Between loops it holds no patch. */
    Place patches(int k) {
        if (k == patches.size()) {
            patches.add(Store.scratch(network.domain(), 1, Holder.AGENT));
            Arrays.fill(patches.get(k).data(0), Lattice.UNPATCHED);
        }
        return new Place(patches.get(k), Place.Turn.FIXED);
    }
}
