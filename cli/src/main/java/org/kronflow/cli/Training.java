package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Runs the usual commands once, for the JDK to record in its ahead-of-time cache. */
public final class Training {
    private Training() {}

    /** The argument is the folder of examples. */
    public static void main(String[] args) {
        Function<String, String> example = name -> Path.of(args[0], name).toString();
        for (String name : List.of(
                "dispatch.yaml",
                "five-bus.m",
                "two-resources.yaml",
                "logistic.yaml",
                "inequalities.yaml",
                "double-well.yaml",
                "partitioned-quadratic.json")) {
            run("solve", example.apply(name), "--max-steps", "40");
        }
        run("solve", example.apply("dispatch.yaml"), "--algorithm", "allocation-flow", "--json");
        run("check", example.apply("dispatch.yaml"));
    }

    private static void run(String... args) {
        Main.run(OutputStream.nullOutputStream(), new PrintStream(OutputStream.nullOutputStream(), false, UTF_8), args);
    }
}
