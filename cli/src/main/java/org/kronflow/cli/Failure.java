package org.kronflow.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.kronflow.Heap;
import org.kronflow.InputException;
import picocli.CommandLine;

/** What a throwable means to a user: an exit code, and a message with no stack trace. */
record Failure(int code, String message) {
    static Failure of(Throwable thrown) {
        return switch (thrown) {
            case CommandLine.ParameterException e -> {
                List<String> near = e instanceof CommandLine.UnmatchedArgumentException unmatched
                        ? unmatched.getSuggestions()
                        : List.of();
                yield new Failure(
                        Main.BAD_INPUT,
                        e.getMessage() + (near.isEmpty() ? "" : "; did you mean " + String.join(" or ", near) + "?")
                                + "\nSee '"
                                + e.getCommandLine()
                                        .getCommandSpec()
                                        .qualifiedName()
                                        .replace("<main class>", "kronflow solve")
                                + " --help'.");
            }
            case InputException e -> new Failure(Main.BAD_INPUT, String.valueOf(e.getMessage()));
            case UncheckedIOException e -> new Failure(1, String.valueOf(e.getMessage()));
            case OutOfMemoryError _ ->
                new Failure(
                        Main.BAD_INPUT,
                        "the problem needs more memory than the heap's "
                                + Runtime.getRuntime().maxMemory() / 1_000_000 + " MB; "
                                + Heap.advice(1.5 * Runtime.getRuntime().maxMemory()));
            default -> {
                StringWriter trace = new StringWriter();
                thrown.printStackTrace(new PrintWriter(trace));
                yield new Failure(
                        1,
                        "internal error: "
                                + (System.getenv("KRONFLOW_DEBUG") != null
                                        ? trace
                                        : thrown + " (KRONFLOW_DEBUG=1 shows where)"));
            }
        };
    }
}
