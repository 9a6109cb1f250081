package org.kronflow.network;

/** Normal numbers for all arcs at once, each hashed from a key and the arc's {@link Network#ends}. */
public interface ArcNoise {
    /** The k-th, from 1, that each arc draws under this key. */
    void draw(double[] out, long key, long k);
}
