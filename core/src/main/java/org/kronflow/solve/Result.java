package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.kernel.Kernels;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Verdict;

/** Where a run stands. It is a copy, and outlives its solver. */
public final class Result {
    /** Takes one agent's answer, which lies at {@code values[at]} and on. The array is reused. */
    @FunctionalInterface
    public interface AgentVisitor {
        void visit(int agent, double[] values, int at, int length);
    }

    private final Ending ending;
    private final String algorithm;
    private final Assessment assessment;
    private final Answers answers;
    private final double[] price;
    private final long steps;
    private final OptionalDouble time;
    private final double seconds;
    private final double judgeSeconds;
    private final int threads;
    private final double messages;
    private final double bits;
    private final double gradientEvaluations;
    private final double localSolves;
    private final Map<String, Object> details = new LinkedHashMap<>();
    private final Map<String, Object> parameters;
    private final List<String> warnings;

    Result(Engine engine, Ending ending, List<String> warnings) {
        this.ending = ending;
        Verdict verdict = ending.verdict();
        Field stand = verdict == null || engine.assembly.scored != null ? null : verdict.point();
        algorithm = engine.algorithm.name();
        assessment = engine.assessment().copy();
        answers = new Answers(engine.layout, stand == null ? engine.run.answer() : stand);
        if (verdict != null && stand != null && verdict.details().get("violation") instanceof Double violation) {
            assessment.objective = engine.layout.goal() == Goal.FEASIBLE_POINT
                    ? violation
                    : engine.judge().bounds.inspector().inspect(stand, null).cost();
        }
        judgeSeconds = engine.judgeSeconds();
        steps = engine.steps();
        time = engine.modelTime();
        seconds = engine.loop[StopRule.SECONDS];
        threads = engine.layout.domain().workers();
        messages = engine.assembly.channels().messages();
        bits = engine.assembly.channels().bits();
        gradientEvaluations = engine.assembly.work().gradients();
        localSolves = engine.assembly.work().solves();
        parameters = Collections.unmodifiableMap(new LinkedHashMap<>(engine.assembly.usedParameters()));
        IslandMeans prices = engine.layout.coupling() == Coupling.BALANCE && stand == null ? engine.run.prices() : null;
        price = prices == null ? new double[0] : prices(prices, engine.layout.shared());
        if (engine.layout.traits().namesTime()) {
            details.put("instant", engine.present().problem().instant().orElse(0));
        }
        engine.regret().ifPresent(regret -> details.put("regret", regret));
        if (stand == null) {
            engine.run.describe(details);
        } else {
            details.putAll(requireNonNull(verdict).details());
        }
        if (engine.layout.coupling() == Coupling.COPIES && Double.isFinite(assessment.dualBound)) {
            details.put("dualBound", assessment.dualBound);
            details.put("gap", assessment.objective - assessment.dualBound);
        }
        Domain domain = engine.layout.domain();
        if (domain.ranks().size() > 1) {
            details.put("cut", engine.layout.network().cut());
            details.put(
                    "imbalance",
                    domain.maxOverRanks(domain.owned())
                            * domain.ranks().size()
                            / engine.layout.problem().agents());
        }
        boolean unstable =
                details.get("stability") instanceof Double least && least < 0 && ending.status() == Status.CONVERGED;
        this.warnings = unstable
                ? Stream.concat(
                                warnings.stream(),
                                Stream.of("this equilibrium is unstable, so it is not a minimum; move the starts"))
                        .toList()
                : List.copyOf(warnings);
    }

    private double[] prices(IslandMeans prices, int width) {
        IntFunction<double[]> of = island -> IntStream.range(0, width)
                .mapToDouble(c -> prices.mean(island, c))
                .toArray();
        if (prices.islands() > 1) {
            details.put(
                    "islandPrices",
                    IntStream.range(0, prices.islands())
                            .mapToObj(island ->
                                    Arrays.stream(of.apply(island)).boxed().toList())
                            .toList());
        }
        return of.apply(IntStream.range(0, prices.islands())
                .reduce((a, b) -> prices.size(b) > prices.size(a) ? b : a)
                .orElseThrow());
    }

    public Status status() {
        return ending.status();
    }

    /** What backs the status; null at a limit. */
    public @Nullable Evidence evidence() {
        return ending.evidence();
    }

    /** The time spent in stopping tests, bounds and observers, including before a resume. */
    public double judgeSeconds() {
        return judgeSeconds;
    }

    /** Why the run ended, in a sentence. */
    public String message() {
        return ending.message();
    }

    /** The method that ran, which {@code auto} resolves to. */
    public String algorithm() {
        return algorithm;
    }

    /** The total cost; the total violation for feasibility, and the best copy's cost for a global problem. */
    public double objective() {
        return assessment.objective;
    }

    /** An agent's answer. Under MPI, only for this rank's agents. */
    public double[] x(int agent) {
        return answers.of(agent);
    }

    /** Shows all agents' answers in order, without gathering them. Under MPI every rank must call it. */
    public void forEachAgent(AgentVisitor visitor) {
        answers.stream(visitor);
    }

    /** The price of each resource, in the largest island if there are several. Empty for other families. */
    public double[] price() {
        return price.clone();
    }

    /** How far the prices are from being subgradients. This and the next three are relative. */
    public double stationarity() {
        return assessment.stationarity;
    }

    /** How far the point is from its sets, constraints and balance. */
    public double feasibility() {
        return assessment.feasibility;
    }

    /** How far the agents are from agreeing, on the point or on the price. */
    public double consensus() {
        return assessment.consensus;
    }

    /** The estimated error of the cost. */
    public double gap() {
        return assessment.gap;
    }

    public long steps() {
        return steps;
    }

    /** Model time, for flows. */
    public OptionalDouble time() {
        return time;
    }

    /** The time spent stepping, including before a resume. */
    public double seconds() {
        return seconds;
    }

    /** "vector-256", "scalar" and so on. */
    public String kernel() {
        return Kernels.name();
    }

    /** The threads that were used on this rank. */
    public int threads() {
        return threads;
    }

    /** The blocks sent from one agent to another. */
    public long messages() {
        return (long) messages;
    }

    /** 64 for each plain number sent; for a compressed block, what its values and indices need. */
    public long bits() {
        return (long) bits;
    }

    public long gradientEvaluations() {
        return (long) gradientEvaluations;
    }

    /** The agents' prox or argmin problems that were solved. */
    public long localSolves() {
        return (long) localSolves;
    }

    /** The method's parameters, given or derived. */
    public Map<String, Object> parameters() {
        return parameters;
    }

    /** What only some runs have, such as "dualBound", "stability" or "shortfall": numbers, booleans, text and lists. */
    public Map<String, Object> details() {
        return Collections.unmodifiableMap(details);
    }

    public List<String> warnings() {
        return warnings;
    }
}
