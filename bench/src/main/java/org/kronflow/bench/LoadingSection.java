package org.kronflow.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** How long large inputs take, each in a JVM of its own. */
public final class LoadingSection {
    private LoadingSection() {}

    /** Prints the seconds to read a problem and to set up {@code auto} on it, and the peak of resident megabytes. */
    public static void main(String[] args) throws IOException {
        long start = System.nanoTime();
        Problem problem = Case.load(Path.of(args[0]));
        double reading = (System.nanoTime() - start) * 1e-9;
        System.out.println(reading + " " + Timing.once(() -> new Solver(problem, Options.defaults()).close()) + " "
                + RankMemory.peakMegabytes());
    }

    static void measure(Markdown out) throws IOException {
        Path folder = Files.createDirectories(Path.of("bench/target/loading"));
        Random random = new Random(1);
        Path listed = Files.writeString(
                folder.resolve("listed.yaml"),
                IntStream.range(0, 100_000)
                        .mapToObj(_ -> String.format(
                                Locale.ROOT,
                                "  - {cost: %.4f*x^2 + %.3f*x, lower: 0, upper: %.2f, demand: 10}\n",
                                1 + random.nextDouble(),
                                5 * random.nextDouble(),
                                20 + 9 * random.nextDouble()))
                        .collect(Collectors.joining("", "problem: allocation\ngraph: {kind: ring}\nagents:\n", "")));
        out.table("Input", "Reading, s", "With set-up, s", "Peak memory, MB", "Time over a tenth of the input");
        double[] figures = best(listed);
        out.row(
                "100,000 agents listed one by one",
                figures[0],
                Markdown.atMost(figures[0] + figures[1], 3),
                Markdown.atMost(figures[2], 400),
                "-");
        double before = Double.NaN;
        for (int rows : new int[] {100_000, 1_000_000, 10_000_000}) {
            Path file = folder.resolve("table.json");
            Timing.run(1, "./kronflow", "generate", "dispatch", "--agents", rows, "--out", file);
            figures = best(file);
            double target = rows == 1_000_000 ? 1 : Double.NaN;
            out.row(
                    "A table of " + rows + " rows",
                    Markdown.atMost(figures[0], target),
                    Markdown.atMost(figures[0] + figures[1], target),
                    figures[2],
                    Markdown.atMost((figures[0] + figures[1]) / before, 12));
            before = figures[0] + figures[1];
        }
        Files.delete(folder.resolve("table-agents.csv"));
        double[] python = Timing.numbers(
                Timing.run(1, "env", "PYTHONPATH=bindings/python/src", "python3", "bench/peers/crossing.py"));
        out.table(
                        "From Python, a million agents",
                        "Whole call, s",
                        "Of that, loading and judging, s",
                        "The crossing, s")
                .row("`solve` with no steps", python[0], python[1], Markdown.atMost(python[0] - python[1], 2));
    }

    private static double[] best(Path file) {
        return IntStream.range(0, 3)
                .mapToObj(_ -> Timing.numbers(Timing.java("", LoadingSection.class, file)))
                .min(Comparator.comparingDouble(figures -> figures[0] + figures[1]))
                .orElseThrow();
    }
}
