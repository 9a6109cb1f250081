package org.kronflow.parallel;

import java.util.function.BooleanSupplier;

/** This rank's request to stop, which long work on any thread looks at now and then. */
public final class Interruption {
    /** A step that ends within this time of the request is left whole, so that a resumed run has the same bits. */
    private static final long GRACE_NANOS = 400_000_000;

    private volatile BooleanSupplier request = () -> false;
    private volatile long firstSeen;
    private volatile boolean cutShort;

    /** Listens to this source from now on, and forgets any earlier request. */
    public void listenTo(BooleanSupplier source) {
        request = source;
        firstSeen = 0;
        cutShort = false;
    }

    /** For work that can be dropped without loss. */
    public boolean isRequested() {
        if (firstSeen == 0 && request.getAsBoolean()) {
            firstSeen = System.nanoTime() | 1;
        }
        return firstSeen != 0;
    }

    /** For work that leaves a less accurate result if it stops. The caller must then stop. */
    public boolean isOverdue() {
        if (isRequested() && System.nanoTime() - firstSeen > GRACE_NANOS) {
            cutShort = true;
        }
        return cutShort;
    }

    /** Whether any such work has stopped. */
    public boolean hasCutShort() {
        return cutShort;
    }
}
