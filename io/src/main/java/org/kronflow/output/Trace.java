package org.kronflow.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.io.Loaded;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Progress;
import org.kronflow.solve.Reference;

/** The history of a run. It holds a bounded number of samples of a bounded number of agents, however long the run. */
public final class Trace implements Consumer<Progress> {
    public static final List<String> COLUMNS = List.of(
            "step",
            "time",
            "seconds",
            "messages",
            "objective",
            "stationarity",
            "feasibility",
            "consensus",
            "gap",
            "suboptimality",
            "distance",
            "bits",
            "accuracy",
            "gradients");

    private static final int MAX_SAMPLES = 1000;
    private static final int MAX_AGENTS = 200;
    private static final int MAX_COMPONENTS = 3;

    private final Loaded loaded;
    private final @Nullable Reference reference;
    private final Consumer<double[]> each;
    private final List<String> extras;
    private final int[] agents;
    private long seen;
    private long stride = 1;
    private final int components;
    private final List<double[]> samples = new ArrayList<>();
    private final List<double[][]> points = new ArrayList<>();

    /** With {@code withAgents}, evenly spaced agents' first components are recorded too. {@code each} is shown every sample. */
    public Trace(Loaded loaded, boolean withAgents, @Nullable Reference reference, Consumer<double[]> each) {
        this(loaded, withAgents, reference, each, List.of());
    }

    /** With these of the run's {@link Progress#extras} as further columns. */
    public Trace(
            Loaded loaded,
            boolean withAgents,
            @Nullable Reference reference,
            Consumer<double[]> each,
            List<String> extras) {
        this.extras = extras;
        this.loaded = loaded;
        this.reference = reference;
        this.each = each;
        Problem problem = loaded.problem();
        int all = loaded.reported().map(List::size).orElse(problem.agents());
        int count = withAgents ? Math.min(all, MAX_AGENTS) : 0;
        agents = IntStream.range(0, count)
                .map(k -> (int) ((long) k * all / count))
                .map(k -> loaded.reported().map(list -> list.get(k)).orElse(k))
                .toArray();
        components = count == 0
                ? 0
                : Math.min(
                        MAX_COMPONENTS,
                        problem.groups().stream()
                                .mapToInt(Group::dimension)
                                .max()
                                .orElse(1));
    }

    @Override
    public void accept(Progress now) {
        Map<String, Double> scores = Outcome.scores(now, loaded, reference);
        Map<String, Double> more = extras.isEmpty() ? Map.of() : now.extras();
        double[] usual = {
            (double) now.steps(),
            now.time(),
            now.seconds(),
            now.messages(),
            now.objective(),
            now.stationarity(),
            now.feasibility(),
            now.consensus(),
            now.gap(),
            scores.getOrDefault("suboptimality", Double.NaN),
            scores.getOrDefault("distance", Double.NaN),
            now.bits(),
            scores.getOrDefault("accuracy", Double.NaN),
            now.gradientEvaluations()
        };
        double[] sample = DoubleStream.concat(
                        Arrays.stream(usual), extras.stream().mapToDouble(name -> more.getOrDefault(name, Double.NaN)))
                .toArray();
        each.accept(sample);
        // The latest sample is always held, and stays if it falls on the stride.
        if (seen > 0 && (seen - 1) % stride != 0) {
            samples.removeLast();
            points.removeLast();
        }
        seen++;
        if (samples.size() == MAX_SAMPLES) {
            stride *= 2;
            for (int k = MAX_SAMPLES - 1; k > 0; k -= 2) {
                samples.remove(k);
                points.remove(k);
            }
        }
        samples.add(sample);
        points.add(IntStream.range(0, components)
                .mapToObj(c -> now.sample(agents, c))
                .toArray(double[][]::new));
    }

    public int size() {
        return samples.size();
    }

    public List<String> extras() {
        return extras;
    }

    public double[] column(String name) {
        int at = extras.contains(name) ? COLUMNS.size() + extras.indexOf(name) : COLUMNS.indexOf(name);
        return samples.stream().mapToDouble(sample -> sample[at]).toArray();
    }

    /** The recorded agents' numbers in the problem. */
    public int[] agents() {
        return agents.clone();
    }

    public int components() {
        return components;
    }

    /** One component of all recorded agents at one sample. */
    public double[] point(int sample, int component) {
        return points.get(sample)[component].clone();
    }

    public double[] path(int recorded, int component) {
        return points.stream().mapToDouble(point -> point[component][recorded]).toArray();
    }
}
