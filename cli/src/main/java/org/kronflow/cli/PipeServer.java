package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.output.Json;

/**
 * The engine behind the Python package. Requests come on standard input, each a count of bytes and then words that end in NUL.
 * Answers are lines of JSON. Arrays pass through a file that both sides map. The process ends when its input or its parent does.
 */
final class PipeServer {
    private static final String CANCEL = "cancel";
    private static final long PARENT_POLL_MILLIS = 200;

    private final DataInputStream in;
    private final OutputStream out;
    private final BlockingQueue<List<String>> requests = new LinkedBlockingQueue<>();
    private final Map<String, Session> sessions = new HashMap<>();
    private final PrintStream messages = new PrintStream(new Forwarder(), true, UTF_8);
    private volatile @Nullable Terminal busy;
    private volatile boolean cancelled;
    private MemorySegment shared = MemorySegment.NULL;

    PipeServer(InputStream in, OutputStream out) {
        this.in = new DataInputStream(in);
        this.out = out;
    }

    /** Passes warnings and progress on as they come. */
    private final class Forwarder extends ByteArrayOutputStream {
        @Override
        public void flush() {
            if (size() > 0) {
                send(Json.object("message", toString(UTF_8)));
            }
            reset();
        }
    }

    void serve() {
        Thread.ofPlatform().daemon().start(this::listen);
        Thread.ofPlatform().daemon().start(PipeServer::watchParent);
        try {
            while (true) {
                answer(requests.take());
            }
        } catch (InterruptedException _) {
            Runtime.getRuntime().halt(1);
        }
    }

    /** A child of the parent may hold the pipe open after the parent has died. */
    private static void watchParent() {
        Optional<Long> parent = ProcessHandle.current().parent().map(ProcessHandle::pid);
        while (ProcessHandle.current().parent().map(ProcessHandle::pid).equals(parent)) {
            LockSupport.parkNanos(PARENT_POLL_MILLIS * 1_000_000);
        }
        Runtime.getRuntime().halt(0);
    }

    private void listen() {
        try {
            while (true) {
                List<String> words = List.of(new String(in.readNBytes(in.readInt()), UTF_8).split("\0", -1));
                cancelled = words.getFirst().equals(CANCEL);
                if (!cancelled) {
                    requests.add(words.subList(0, words.size() - 1));
                }
                Terminal running = busy;
                if (cancelled && running != null) {
                    running.setSignalled(true);
                }
            }
        } catch (IOException _) {
            Runtime.getRuntime().halt(0);
        }
    }

    private synchronized void send(Map<String, Object> answer) {
        try {
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            Json.write(line, answer);
            line.writeTo(out);
        } catch (IOException _) {
            Runtime.getRuntime().halt(0);
        }
    }

    private void answer(List<String> words) {
        try {
            Object value = perform(words.getFirst(), words.get(1), words.subList(2, words.size()));
            busy = null;
            send(Json.object("value", value));
        } catch (RuntimeException | Error | IOException e) {
            busy = null;
            Failure failure = Failure.of(e);
            send(Json.object("code", failure.code(), "error", failure.message()));
        }
    }

    private Terminal attend(Terminal terminal) {
        terminal.setSignalled(false);
        busy = terminal;
        if (cancelled) {
            terminal.setSignalled(true);
        }
        return terminal;
    }

    private Object perform(String verb, String subject, List<String> rest) throws IOException {
        return switch (verb) {
            case "run" -> {
                Terminal terminal = attend(new Terminal(OutputStream.nullOutputStream(), messages, rest, true));
                terminal.shown = subject;
                yield Main.run(terminal);
            }
            case "open" -> {
                Session session =
                        Session.open(attend(new Terminal(OutputStream.nullOutputStream(), messages, rest, true)));
                sessions.put(subject, session);
                yield session.loaded.problem().groups().stream()
                        .map(group -> List.of(group.count(), group.dimension()))
                        .toList();
            }
            case "map" -> {
                try (FileChannel file =
                        FileChannel.open(Path.of(subject), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                    shared = file.map(FileChannel.MapMode.READ_WRITE, 0, file.size(), Arena.ofAuto());
                }
                yield true;
            }
            default -> {
                Session session = Optional.ofNullable(sessions.get(subject))
                        .orElseThrow(() -> new InputException("the solver is closed"));
                attend(session.terminal);
                yield drive(session, verb, subject, rest);
            }
        };
    }

    private Object drive(Session session, String verb, String subject, List<String> rest) {
        switch (verb) {
            case "step" -> session.step(Long.parseLong(rest.getFirst()));
            case "set" ->
                session.set(
                        Integer.parseInt(rest.get(0)),
                        rest.get(1),
                        shared.asSlice(0, Double.BYTES * Long.parseLong(rest.get(2))));
            case "get" -> {
                // The caller asks again if the file was too short.
                long bytes = (long) Double.BYTES * session.length(rest.getFirst());
                if (bytes <= shared.byteSize()) {
                    session.copy(rest.getFirst(), shared.asSlice(0, bytes));
                }
                return bytes / Double.BYTES;
            }
            case "solve", "result" -> {
                return session.json(verb.equals("solve") ? session.solver.solve() : session.solver.result());
            }
            default -> {
                sessions.remove(subject);
                session.close();
            }
        }
        return true;
    }
}
