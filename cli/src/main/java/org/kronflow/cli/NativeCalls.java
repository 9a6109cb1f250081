package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.solve.Result;

/** What the C library calls. Pointers come as addresses, and nothing is ever thrown across. */
@SuppressWarnings("restricted")
final class NativeCalls {
    /** In the order of the C library's own list. */
    private enum Verb {
        OPEN,
        OPEN_ON_RANKS,
        CLOSE,
        STEP,
        SOLVE,
        SET,
        LENGTH,
        COPY,
        OWNED
    }

    private static final Map<Long, Session> SESSIONS = new ConcurrentHashMap<>();
    private static final AtomicLong LAST_HANDLE = new AtomicLong();

    private NativeCalls() {}

    /** Returns a count, a handle or an exit code; or for a failure, minus its code, with a message in the caller's buffer. */
    static long call(
            int verb, long handle, long number, long text, long data, long count, long message, long capacity) {
        try {
            return perform(Verb.values()[verb], handle, number, text, data, count);
        } catch (RuntimeException | Error e) {
            Failure failure = Failure.of(e);
            byte[] bytes = failure.message().getBytes(UTF_8);
            MemorySegment.copy(bytes, 0, at(message, capacity).fill((byte) 0), ValueLayout.JAVA_BYTE, 0, (int)
                    Math.min(bytes.length, capacity - 1));
            return -failure.code();
        }
    }

    private static MemorySegment at(long address, long bytes) {
        return MemorySegment.ofAddress(address).reinterpret(bytes);
    }

    private static String string(long address) {
        return address == 0 ? "" : at(address, Long.MAX_VALUE).getString(0);
    }

    private static long perform(Verb verb, long handle, long number, long text, long data, long count) {
        if (verb == Verb.OPEN || verb == Verb.OPEN_ON_RANKS) {
            long opened = LAST_HANDLE.incrementAndGet();
            SESSIONS.put(
                    opened,
                    open(
                            string(text),
                            string(data),
                            verb == Verb.OPEN ? OptionalLong.empty() : OptionalLong.of(number)));
            return opened;
        }
        Session session = Optional.ofNullable(SESSIONS.get(handle))
                .orElseThrow(() -> new InputException("the solver is closed, or was never opened"));
        switch (verb) {
            case CLOSE -> {
                SESSIONS.remove(handle);
                session.close();
            }
            case STEP -> session.step(number);
            case SOLVE -> {
                Result result = session.solver.solve();
                if (data != 0) {
                    at(data, Double.BYTES).set(ValueLayout.JAVA_DOUBLE, 0, result.objective());
                }
                return switch (result.status()) {
                    case CONVERGED -> 0;
                    case LIMIT -> 1;
                    case INFEASIBLE -> 2;
                    case DIVERGED -> 3;
                };
            }
            case SET -> session.set((int) number, string(text), at(data, Double.BYTES * count));
            case COPY -> session.copy(string(text), at(data, Double.BYTES * count));
            case LENGTH -> {
                return session.length(string(text));
            }
            default -> {
                int[] agents = session.solver.ownedAgents();
                MemorySegment.copy(agents, 0, at(data, Integer.BYTES * count), ValueLayout.JAVA_INT, 0, (int)
                        Math.min(count, agents.length));
                return agents.length;
            }
        }
        return 0;
    }

    /** A problem that begins with a brace is JSON text, whose paths are relative to the working directory. */
    private static Session open(String problem, String options, OptionalLong communicator) {
        boolean isText = problem.stripLeading().startsWith("{");
        Stream<String> words = Pattern.compile("'([^']*)'|\\S+")
                .matcher(options)
                .results()
                .map(word -> word.group(1) != null ? word.group(1) : word.group());
        Terminal terminal = new Terminal(
                OutputStream.nullOutputStream(),
                System.err,
                Stream.concat(words, Stream.of(isText ? "problem.json" : problem))
                        .toList(),
                false);
        terminal.problemText = isText ? problem : null;
        communicator.ifPresent(terminal::joinJob);
        try {
            return Session.open(terminal);
        } catch (RuntimeException e) {
            terminal.finish(0);
            throw e;
        }
    }
}
