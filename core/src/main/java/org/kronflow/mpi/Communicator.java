package org.kronflow.mpi;

/** The ranks of a job. Every rank must make the same calls in the same order, each from one thread. */
public interface Communicator {
    /** A job of one rank. */
    Communicator SINGLE = new Communicator() {
        @Override
        public int rank() {
            return 0;
        }

        @Override
        public int size() {
            return 1;
        }

        @Override
        public void sum(double[] values, int count) {}

        @Override
        public void max(double[] values, int count) {}

        @Override
        public Transfer connect(int[] peers, int[] sendCounts, int[] receiveCounts) {
            throw new IllegalStateException("one rank has no peers");
        }
    };

    int rank();

    int size();

    /** Replaces the first values by their sums over all ranks. */
    void sum(double[] values, int count);

    /** Replaces the first values, none of them NaN, by their maxima over all ranks. */
    void max(double[] values, int count);

    /** Prepares a repeated exchange. Each buffer holds the peers' parts in the order given here. */
    Transfer connect(int[] peers, int[] sendCounts, int[] receiveCounts);

    /** A non-blocking exchange with fixed peers. */
    interface Transfer {
        void begin(double[] outgoing);

        void end(double[] incoming);
    }
}
