package org.kronflow.cli;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Map;
import org.kronflow.Heap;
import org.kronflow.io.Loaded;
import org.kronflow.output.Outcome;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import picocli.CommandLine;

/** A live solver that Python or C drives. It is opened with the words of {@code kronflow solve}. */
final class Session implements AutoCloseable {
    /** Steps are taken in chunks of about so many nanoseconds, between which a signal is looked for. */
    private static final long CHUNK_NANOS = 50_000_000;

    final Loaded loaded;
    final Solver solver;
    final Terminal terminal;
    private double[] buffer = new double[0];
    private long chunk = 1;

    Session(Loaded loaded, Solver solver, Terminal terminal) {
        this.loaded = loaded;
        this.solver = solver;
        this.terminal = terminal;
    }

    static Session open(Terminal terminal) {
        SolveCommand command = new SolveCommand();
        new CommandLine(command)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .parseArgs(terminal.arguments().toArray(String[]::new));
        return command.open(terminal);
    }

    void step(long count) {
        if (terminal.ranks().size() > 1) {
            solver.step(count);
            return;
        }
        for (long left = count; left > 0 && !terminal.isSignalled(); ) {
            long started = System.nanoTime();
            long taken = Math.min(left, chunk);
            solver.step(taken);
            left -= taken;
            chunk = System.nanoTime() - started < CHUNK_NANOS ? Math.max(chunk, 2 * taken) : Math.max(1, chunk / 2);
        }
    }

    private double[] buffer(int length) {
        buffer = buffer.length == length ? buffer : new double[length];
        return buffer;
    }

    /** The demand if there is no name. */
    void set(int group, String name, MemorySegment numbers) {
        double[] values = buffer(Heap.length((double) numbers.byteSize() / Double.BYTES, "the array"));
        MemorySegment.copy(numbers, ValueLayout.JAVA_DOUBLE, 0, values, 0, values.length);
        if (name.isEmpty()) {
            solver.setDemand(values);
        } else {
            solver.setParameter(group, name, values);
        }
    }

    /** Of the answer if there is no name. */
    int length(String state) {
        return state.isEmpty() ? solver.answerLength() : solver.stateLength(state);
    }

    void copy(String state, MemorySegment into) {
        double[] values = buffer(Heap.length((double) into.byteSize() / Double.BYTES, "the array"));
        if (state.isEmpty()) {
            solver.copyAnswer(values);
        } else {
            solver.copyState(state, values);
        }
        MemorySegment.copy(values, 0, into, ValueLayout.JAVA_DOUBLE, 0, values.length);
    }

    Map<String, Object> json(Result result) {
        return new Outcome(loaded, result, 0, terminal.ranks().size(), Outcome.scores(solver.progress(), loaded, null))
                .json();
    }

    @Override
    public void close() {
        solver.close();
        terminal.finish(0);
    }
}
