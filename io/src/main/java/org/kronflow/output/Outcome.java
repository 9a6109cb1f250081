package org.kronflow.output;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.io.Loaded;
import org.kronflow.solve.Progress;
import org.kronflow.solve.Reference;
import org.kronflow.solve.Result;
import org.kronflow.solve.Scores;

/** A result, with what the command knows beyond it. */
public record Outcome(
        Loaded loaded,
        Result result,
        double loadSeconds,
        int ranks,
        Map<String, Double> scores,
        double referenceSeconds) {
    public Outcome(Loaded loaded, Result result, double loadSeconds, int ranks, Map<String, Double> scores) {
        this(loaded, result, loadSeconds, ranks, scores, 0);
    }

    /** The time in stopping tests, bounds and references. */
    public double judgeSeconds() {
        return result.judgeSeconds() + referenceSeconds;
    }

    public Outcome(Loaded loaded, Result result) {
        this(loaded, result, 0, 1, Map.of());
    }

    private static final int FORMAT = 1;

    /** The result in format 1. Under MPI, every rank must write it. */
    public Map<String, Object> json() {
        Map<String, Object> json = Json.object(
                "format",
                FORMAT,
                "status",
                result.status().key(),
                "message",
                result.message(),
                "evidence",
                Optional.ofNullable(result.evidence()).map(Evidence::key),
                "algorithm",
                result.algorithm(),
                "objective",
                result.objective(),
                "x",
                (Json.Streamed) this::writeAnswers);
        if (result.price().length > 0) {
            json.put("price", result.price());
        }
        json.put(
                "residuals",
                Json.object(
                        "stationarity",
                        result.stationarity(),
                        "feasibility",
                        result.feasibility(),
                        "consensus",
                        result.consensus(),
                        "gap",
                        result.gap()));
        json.putAll(scores);
        if (!loaded.names().isEmpty()) {
            json.put("names", loaded.names());
        }
        json.put("steps", result.steps());
        result.time().ifPresent(time -> json.put("time", time));
        json.putAll(result.details());
        json.putAll(Json.object(
                "parameters",
                result.parameters(),
                "messages",
                result.messages(),
                "bits",
                result.bits(),
                "gradientEvaluations",
                result.gradientEvaluations(),
                "localSolves",
                result.localSolves(),
                "seconds",
                Json.object("load", loadSeconds, "solve", result.seconds(), "judge", judgeSeconds()),
                "kernel",
                result.kernel(),
                "threads",
                result.threads(),
                "ranks",
                ranks,
                "warnings",
                result.warnings()));
        return json;
    }

    private void writeAnswers(Json json) throws IOException {
        json.list(_ -> forEachAnswer((_, values, at, length) -> {
            try {
                json.numbers(values, at, length);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
    }

    /** The entries of {@code x}, numbered as they are reported. */
    void forEachAnswer(Result.AgentVisitor visitor) {
        loaded.forEachAnswer(result::forEachAgent, visitor);
    }

    /** Suboptimality and distance if there is a usable reference, distance if the problem gives its solution, and accuracy if there are test rows. */
    public static Map<String, Double> scores(Progress now, Loaded loaded, @Nullable Reference reference) {
        Map<String, Double> all = new LinkedHashMap<>();
        if (reference != null && reference.usable()) {
            Scores scores = now.scores(reference);
            all.put("suboptimality", scores.suboptimality());
            all.put("distance", scores.distance());
        }
        if (loaded.problem().solution().isPresent()) {
            all.put("distance", now.distanceFromSolution());
        }
        loaded.test().ifPresent(rows -> all.put("accuracy", now.accuracy(rows)));
        return all;
    }
}
