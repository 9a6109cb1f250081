package org.kronflow;

/** Refuses work that cannot fit, before any of it is done. */
public final class Heap {
    /** The longest array that every JVM grants, less room for padding and for a loop's indices. */
    public static final long MAX_ARRAY = Integer.MAX_VALUE - (1L << 24);

    private Heap() {}

    public static void require(double bytes, String what) {
        long limit = Runtime.getRuntime().maxMemory();
        if (bytes > limit) {
            throw new InputException(what + " needs about " + size(bytes) + " of memory, but the heap is limited to "
                    + size((double) limit) + "; " + advice(bytes));
        }
    }

    public static String advice(double bytes) {
        long megabytes = (long) Math.ceil(1.5 * bytes / (1 << 20));
        String size = megabytes > 2048 ? Math.ceilDiv(megabytes, 1024) + "g" : megabytes + "m";
        return "grant more with KRONFLOW_JAVA_OPTS=-Xmx" + size + " (or java -Xmx" + size
                + "), or spread the problem over ranks with --mpi";
    }

    /** Checks that an array of this many entries can exist. */
    public static int length(double entries, String what) {
        if (entries > MAX_ARRAY) {
            throw new InputException(what + " needs " + Text.number(entries, 3) + " entries (about " + size(8 * entries)
                    + " of memory) in one array, and the limit is " + MAX_ARRAY
                    + "; spread the problem over ranks with --mpi");
        }
        return (int) entries;
    }

    private static String size(double bytes) {
        return bytes < 1e9 ? Text.number(bytes / 1e6, 3) + " MB" : Text.number(bytes / 1e9, 3) + " GB";
    }
}
