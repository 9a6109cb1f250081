package org.kronflow.mpi;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.kronflow.InputException;

/** The ranks of an MPI job. A process may initialise MPI once, and must use this from the thread that started it. */
public final class Mpi implements Communicator, AutoCloseable {
    private static final int CHUNK = 1 << 15;
    private static final int FUNNELED = 1;
    private static final int HALO_TAG = 1;
    private static final int FAILURE_TAG = 2;

    private final MpiLibrary library = MpiLibrary.load();
    private final MemorySegment allreduce = library.function("MPI_Allreduce");
    private final MemorySegment isend = library.function("MPI_Isend");
    private final MemorySegment irecv = library.function("MPI_Irecv");
    private final MemorySegment await = library.function("MPI_Wait");
    private final MemorySegment own = buffer(CHUNK);
    private final MemorySegment combined = buffer(CHUNK);
    private final int rank;
    private final int size;
    private final long communicator;
    private final boolean initialisedHere;
    private boolean closed;

    private Mpi(OptionalLong given) {
        if (asks("MPI_Finalized")) {
            throw new IllegalStateException("MPI has been finalised, and a process cannot start it again");
        }
        initialisedHere = !asks("MPI_Initialized");
        if (initialisedHere && given.isPresent()) {
            throw new IllegalStateException(
                    "a communicator was handed over, but MPI is not initialised in the library that was loaded; name the host's in KRONFLOW_MPI_LIBRARY");
        }
        if (initialisedHere) {
            library.call("MPI_Init_thread", 0, 0, FUNNELED, own.address());
        }
        // A copy keeps our messages apart from the host's.
        library.call("MPI_Comm_dup", given.orElse(library.world), own.address());
        communicator = library.handleAt(own);
        library.call("MPI_Comm_rank", communicator, own.address());
        rank = own.get(ValueLayout.JAVA_INT, 0);
        library.call("MPI_Comm_size", communicator, own.address());
        size = own.get(ValueLayout.JAVA_INT, 0);
        if (initialisedHere && ((launchedTasks() > 1 && size != launchedTasks()) || launchedRank() >= size)) {
            throw new InputException(
                    "the launcher started " + (launchedTasks() > 1 ? "" : "at least ")
                            + Math.max(launchedTasks(), launchedRank() + 1) + " ranks, but the MPI library sees " + size
                            + ", so it belongs to another MPI or launcher; name the right one in KRONFLOW_MPI_LIBRARY, or give srun the right --mpi");
        }
    }

    /** A warning if a launcher has given this process a rank but no size, and the library sees no other rank. */
    public Optional<String> doubt() {
        return size == 1
                        && launchedRank() == 0
                        && launched("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PALS_NTASKS", "SLURM_STEP_NUM_TASKS") < 0
                ? Optional.of(
                        "a launcher started this process without saying how many others, and the MPI library sees only this one; if there are more, name the launcher's library in KRONFLOW_MPI_LIBRARY")
                : Optional.empty();
    }

    /** The first of these variables that holds a number, or -1. */
    private static int launched(String... variables) {
        return Stream.of(variables)
                .map(System::getenv)
                .filter(count -> count != null && count.matches("\\d{1,9}"))
                .mapToInt(Integer::parseInt)
                .findFirst()
                .orElse(-1);
    }

    private static int launchedRank() {
        return launched("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "PMIX_RANK");
    }

    private boolean asks(String question) {
        library.call(question, own.address());
        return own.get(ValueLayout.JAVA_INT, 0) != 0;
    }

    /** How many tasks mpirun or srun says that it started with this one; 1 if there is no launcher. A batch script alone is none. */
    public static int launchedTasks() {
        return Math.max(1, launched("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PALS_NTASKS", "SLURM_STEP_NUM_TASKS"));
    }

    /** The ranks of a host's communicator, by its C handle. They must all call this, and the host finalises MPI. */
    public static Mpi attach(long communicator) {
        return new Mpi(OptionalLong.of(communicator));
    }

    /** Loads the system's Open MPI or MPICH, and joins the job. A host may have initialised MPI already. */
    public static Mpi start() {
        return new Mpi(OptionalLong.empty());
    }

    private static MemorySegment buffer(int doubles) {
        return Arena.ofAuto().allocate(ValueLayout.JAVA_DOUBLE, Math.max(1, doubles));
    }

    @Override
    public int rank() {
        return rank;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public void sum(double[] values, int count) {
        reduce(values, count, library.sum);
    }

    @Override
    public void max(double[] values, int count) {
        reduce(values, count, library.max);
    }

    private void reduce(double[] values, int count, long operation) {
        for (int done = 0; done < count && size > 1; done += CHUNK) {
            int n = Math.min(CHUNK, count - done);
            MemorySegment.copy(values, done, own, ValueLayout.JAVA_DOUBLE, 0, n);
            MpiLibrary.call(
                    allreduce, own.address(), combined.address(), n, library.doubles, operation, communicator, 0);
            MemorySegment.copy(combined, ValueLayout.JAVA_DOUBLE, 0, values, done, n);
        }
    }

    @Override
    public Transfer connect(int[] peers, int[] sendCounts, int[] receiveCounts) {
        MemorySegment out = buffer(Arrays.stream(sendCounts).sum());
        MemorySegment in = buffer(Arrays.stream(receiveCounts).sum());
        MemorySegment requests = buffer(2 * peers.length);
        return new Transfer() {
            @Override
            public void begin(double[] outgoing) {
                MemorySegment.copy(outgoing, 0, out, ValueLayout.JAVA_DOUBLE, 0, outgoing.length);
                post(irecv, in, receiveCounts, 0);
                post(isend, out, sendCounts, peers.length);
            }

            // Messages between two ranks keep their order, so one tag serves all transfers.
            private void post(MemorySegment function, MemorySegment data, int[] counts, int firstRequest) {
                long address = data.address();
                for (int p = 0; p < peers.length; address += 8L * counts[p++]) {
                    MpiLibrary.call(
                            function,
                            address,
                            counts[p],
                            library.doubles,
                            peers[p],
                            HALO_TAG,
                            communicator,
                            requests.address() + 8L * (firstRequest + p));
                }
            }

            @Override
            public void end(double[] incoming) {
                for (int r = 0; r < 2 * peers.length; r++) {
                    MpiLibrary.call(await, requests.address() + 8L * r, library.ignoreStatus, 0, 0, 0, 0, 0);
                }
                MemorySegment.copy(in, ValueLayout.JAVA_DOUBLE, 0, incoming, 0, incoming.length);
            }
        };
    }

    /**
     * Ends the whole job after a failure on this rank, while others may be blocked or failing too. Each failing rank tells
     * the higher ones, so that only the lowest runs {@code report}.
     */
    public void fail(int exitCode, Runnable report) {
        if (size == 1) {
            report.run();
            close();
            return;
        }
        for (int higher = rank + 1; higher < size; higher++) {
            library.call(
                    "MPI_Isend",
                    own.address(),
                    0,
                    library.doubles,
                    higher,
                    FAILURE_TAG,
                    communicator,
                    combined.address());
        }
        boolean first = true;
        for (int wait = 0; wait < (first ? rank == 0 ? 2 : 20 : 200); wait++) {
            for (int lower = 0; lower < rank && first; lower++) {
                library.call("MPI_Iprobe", lower, FAILURE_TAG, communicator, own.address(), library.ignoreStatus);
                first = own.get(ValueLayout.JAVA_INT, 0) == 0;
            }
            LockSupport.parkNanos(50_000_000);
        }
        if (first) {
            report.run();
        }
        // The launcher drops output that it has not yet passed on when the job is aborted.
        LockSupport.parkNanos(200_000_000);
        library.call("MPI_Abort", library.world, exitCode);
    }

    @Override
    public void close() {
        if (closed || asks("MPI_Finalized")) {
            return;
        }
        closed = true;
        own.set(ValueLayout.JAVA_LONG, 0, communicator);
        library.call("MPI_Comm_free", own.address());
        if (initialisedHere) {
            library.call("MPI_Finalize");
        }
    }
}
