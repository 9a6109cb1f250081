package org.kronflow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.kronflow.cli.Main;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Runs commands in this JVM or in their own, and reads what they print. */
public record Cli(int code, String out, String err) {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    public static Cli run(Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int code = Main.run(out, new PrintStream(err, true, UTF_8), words(args).toArray(String[]::new));
        return new Cli(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** A string is split at blanks; a path is one word. */
    private static List<String> words(Object... args) {
        return Arrays.stream(args)
                .flatMap(arg -> arg instanceof String text
                        ? Arrays.stream(text.split(" ", -1)).filter(word -> !word.isEmpty())
                        : Stream.of(arg.toString()))
                .toList();
    }

    public static ProcessBuilder process(String launcher, Object... args) {
        List<String> command = new ArrayList<>(words(
                launcher,
                Path.of(System.getProperty("java.home"), "bin", "java"),
                Path.of("@" + ROOT.resolve("native-config/jvm.args")),
                "-Xmx512m -cp",
                Path.of(System.getProperty("java.class.path")),
                Main.class.getName()));
        command.addAll(words(args));
        return new ProcessBuilder(command);
    }

    public static Cli await(Process process) {
        CompletableFuture<String> out = CompletableFuture.supplyAsync(
                () -> process.inputReader(UTF_8).lines().collect(Collectors.joining("\n")),
                Executors.newVirtualThreadPerTaskExecutor());
        CompletableFuture<String> err = CompletableFuture.supplyAsync(
                () -> process.errorReader(UTF_8).lines().collect(Collectors.joining("\n")),
                Executors.newVirtualThreadPerTaskExecutor());
        try {
            return new Cli(
                    process.onExit().orTimeout(60, TimeUnit.SECONDS).join().exitValue(), out.join(), err.join());
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
    }

    public static Path example(String name) {
        return ROOT.resolve("docs/examples").resolve(name);
    }

    /** Public data that lies beside the checkout. */
    public static Path shared(String name) {
        Path file = ROOT.resolveSibling("shared").resolve(name);
        need(Files.exists(file), file + " is absent");
        return file;
    }

    /** Skips a test that lacks something, except in CI. */
    public static void need(boolean present, String message) {
        assertTrue(present || System.getenv("CI") == null, message);
        Assumptions.assumeTrue(present, message);
    }

    public static void needProgram(String name) {
        need(
                Stream.of(System.getenv("PATH").split(":", -1))
                        .anyMatch(path -> Files.isExecutable(Path.of(path, name))),
                name + " is not installed");
    }

    /** A value of the printed JSON, by keys and indices. */
    public Object at(Object... path) {
        Object value = new Load(LoadSettings.builder().build()).loadFromString(out.replace("\":", "\": "));
        for (Object step : path) {
            value = step instanceof Integer index ? ((List<?>) value).get(index) : ((Map<?, ?>) value).get(step);
        }
        return value;
    }

    public double number(Object... path) {
        return ((Number) at(path)).doubleValue();
    }

    public Cli assertOptimum(double cost) {
        assertEquals(0, code, err + out.substring(0, Math.min(300, out.length())));
        assertEquals(cost, number("objective"), 1e-5 * Math.abs(cost));
        return this;
    }

    public void assertRefused(String... parts) {
        assertEquals(2, code, err + out);
        assertEquals("", out);
        for (String part : parts) {
            assertTrue(err.contains(part), err);
        }
        assertFalse(err.contains("Exception"), err);
    }
}
