package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Runs the usual commands once, for the JDK to record the classes that they load. */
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
        run("solve", example.apply("five-bus.m"), "--model", "dc-opf");
        run("solve", example.apply("charging.yaml"));
        run("compare", example.apply("logistic.yaml"), "--algorithms", "nids,admm,exact-diffusion", "--max-steps", "5");
        run("check", example.apply("dispatch.yaml"));
    }

    private static void run(String... args) {
        Main.run(OutputStream.nullOutputStream(), new PrintStream(OutputStream.nullOutputStream(), false, UTF_8), args);
    }
}
