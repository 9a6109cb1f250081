package org.kronflow.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.Hashing;
import org.kronflow.output.Json;

/** Generators with kinked quadratic costs on a torus, or on a small-world graph if their number has no even factoring. */
public final class RandomDispatch {
    public static final List<String> COLUMNS = List.of("alpha", "beta", "gamma", "pmin", "pmax", "load");

    private final int agents;
    private final long seed;

    public RandomDispatch(int agents, long seed) {
        this.agents = agents;
        this.seed = seed;
    }

    /** Each load lies within its own generator's limits, so every draw is feasible. */
    public double[] row(int agent) {
        long key = Hashing.mix(seed, agent);
        double pmin = draw(key, 3, 20, 33);
        double pmax = draw(key, 4, 37, 50);
        return new double[] {
            draw(key, 0, 0.5, 3), draw(key, 1, 2, 5), draw(key, 2, 0.5, 2), pmin, pmax, draw(key, 5, pmin, pmax)
        };
    }

    private static double draw(long key, int index, double low, double high) {
        return Math.rint(1e4 * (low + (high - low) * Hashing.uniform(key, index))) / 1e4;
    }

    public void writeTable(OutputStream out) throws IOException {
        out.write((String.join(",", COLUMNS) + "\n").getBytes(UTF_8));
        for (int agent = 0; agent < agents; agent++) {
            out.write((Arrays.stream(row(agent)).mapToObj(Double::toString).collect(Collectors.joining(",")) + "\n")
                    .getBytes(UTF_8));
        }
    }

    public Map<String, Object> withTable(String table) {
        return problem(List.of(group("table", table)));
    }

    public Map<String, Object> inline() {
        return problem((Json.Streamed) json -> json.list(_ -> {
            for (int agent = 0; agent < agents; agent++) {
                double[] row = row(agent);
                json.value(group(
                        "params",
                        Json.object(IntStream.range(0, row.length)
                                .boxed()
                                .flatMap(k -> Stream.<Object>of(COLUMNS.get(k), row[k]))
                                .toArray())));
            }
        }));
    }

    private static Map<String, Object> group(String key, Object source) {
        return Json.object(
                key,
                source,
                "cost",
                "alpha + beta*abs(x - 35) + gamma*x^2",
                "lower",
                "pmin",
                "upper",
                "pmax",
                "demand",
                "load");
    }

    private Map<String, Object> problem(Object groups) {
        int rows = (int) Math.sqrt(agents);
        while (agents % rows != 0) {
            rows--;
        }
        Map<String, Object> graph = agents <= 100 || agents / rows <= 10L * rows
                ? Json.object("kind", "torus", "rows", rows, "cols", agents / rows)
                : Json.object("kind", "small-world", "nodes", agents, "degree", 6, "p", 0.05, "seed", seed);
        return Json.object("format", 1, "problem", "allocation", "graph", graph, "agents", groups);
    }
}
