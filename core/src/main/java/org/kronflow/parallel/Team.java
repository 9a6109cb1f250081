package org.kronflow.parallel;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Persistent workers. A job has one share per worker, which keeps each one's data in its own cache; the caller takes
 * over any share still unclaimed, so a sleeping or descheduled worker delays nobody.
 */
final class Team implements AutoCloseable {
    /** Runs one share of a job on the given worker. */
    interface Job {
        void run(int share, int worker);
    }

    /** Longs per slot: two cache lines, against false sharing. */
    private static final int PAD = 16;

    private static final int FINISHED = 1;
    private static final int PARKED = 2;
    private static final int SPINS = 2_000;
    private static final int YIELDS = 200;

    private final Job job;
    private final Thread[] threads;
    private final AtomicLongArray slots;
    private final IdleStrategy waiting = new BackoffIdleStrategy(SPINS, 100_000, 1_000, 50_000);
    private volatile long round;
    private volatile boolean closed;
    private volatile @Nullable Throwable failure;

    Team(int size, Job job) {
        this.job = job;
        slots = new AtomicLongArray(size * PAD);
        threads = new Thread[size - 1];
        for (int i = 0; i < threads.length; i++) {
            int worker = i + 1;
            threads[i] = Thread.ofPlatform()
                    .daemon()
                    .name("kronflow-worker-" + worker)
                    .start(() -> serve(worker));
        }
    }

    void run() {
        long current = round + 1;
        round = current;
        for (int i = 0; i < threads.length; i++) {
            if (slots.get((i + 1) * PAD + PARKED) != 0) {
                LockSupport.unpark(threads[i]);
            }
        }
        for (int share = 0; share <= threads.length; share++) {
            claim(share, 0, current);
        }
        waiting.reset();
        for (int share = 1; share <= threads.length; share++) {
            while (slots.get(share * PAD + FINISHED) != current) {
                waiting.idle();
            }
        }
        Throwable thrown = failure;
        if (thrown != null) {
            failure = null;
            if (thrown instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) thrown;
        }
    }

    private void claim(int share, int worker, long current) {
        if (slots.get(share * PAD) != current - 1 || !slots.compareAndSet(share * PAD, current - 1, current)) {
            return;
        }
        try {
            job.run(share, worker);
        } catch (RuntimeException | Error e) {
            failure = e;
        }
        slots.set(share * PAD + FINISHED, current);
    }

    @SuppressWarnings("ThreadPriorityCheck") // Yielding only bridges the gap between spinning and parking.
    private void serve(int worker) {
        long seen = 0;
        int idle = 0;
        while (!closed) {
            long current = round;
            if (current != seen) {
                seen = current;
                idle = 0;
                claim(worker, worker, current);
            } else if (idle < SPINS + YIELDS) {
                if (idle++ < SPINS) {
                    Thread.onSpinWait();
                } else {
                    Thread.yield();
                }
            } else {
                slots.set(worker * PAD + PARKED, 1);
                if (round == seen && !closed) {
                    LockSupport.park(this);
                }
                slots.set(worker * PAD + PARKED, 0);
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        try {
            for (Thread thread : threads) {
                LockSupport.unpark(thread);
                thread.join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
