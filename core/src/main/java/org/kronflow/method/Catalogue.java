package org.kronflow.method;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Method;
import org.kronflow.graph.Graph;
import org.kronflow.power.PowerFlowRun;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.run.TileContext;
import org.kronflow.splitting.SplittingRun;
import org.kronflow.stated.Recipe;
import org.kronflow.util.Hashing;
import org.kronflow.util.Text;

/** The built-in algorithms. */
public final class Catalogue {
    private static final Set<Family> PARTITIONED = Set.of(Family.PARTITIONED);
    private static final Set<Family> CONVEX =
            Set.of(Family.ALLOCATION, Family.CONSENSUS, Family.FEASIBILITY, Family.PARTITIONED);

    private static final List<Algorithm> ALL = Stream.of(
                    Stream.of(
                            inJava(
                                    "halpern-pdhg",
                                    Set.of(Family.ALLOCATION, Family.CONSENSUS, Family.FEASIBILITY),
                                    assembly -> new SplittingRun(assembly, false),
                                    "rho"),
                            inJava("halpern-admm", PARTITIONED, assembly -> new SplittingRun(assembly, false), "rho")),
                    Flows.ALL.stream().map(Recipe::algorithm),
                    Stream.of(
                            Iterations.DUAL_SPLIT.algorithm(),
                            inJava("dual-split-async", PARTITIONED, AsynchronousSplit::new, "delta", "gamma")),
                    Iterations.ALL.stream().map(Recipe::algorithm))
            .flatMap(part -> part)
            .toList();

    /** Part of {@code auto}, like the splittings, but not for every problem of its families. */
    public static final Algorithm NEWTON = inJava("barrier-newton", CONVEX, assembly -> new NewtonRun(assembly, false));

    /** What {@code auto} runs on a grid with lines. */
    private static final Algorithm POWER_FLOW =
            inJava("halpern-opf", Set.of(Family.ALLOCATION), PowerFlowRun::new, "rho");

    /** The baseline with exact means in place of messages. */
    static final Algorithm CENTRAL = inJava(
            "central",
            CONVEX,
            assembly -> Auto.takesNewtonCentrally(assembly)
                    ? new NewtonRun(assembly, true)
                    : new SplittingRun(assembly, true));

    /** The baseline as Newton's method, whatever its estimate. */
    static final Algorithm CENTRAL_NEWTON = inJava("central", CONVEX, assembly -> new NewtonRun(assembly, true));

    /** The baseline as a splitting. */
    static final Algorithm CENTRAL_FIRST_ORDER =
            inJava("central", CONVEX, assembly -> new SplittingRun(assembly, true));

    /** What takes over from the baseline if Newton's method gives up. */
    static final Algorithm CENTRAL_SPLITTING =
            inJava("central-splitting", CONVEX, assembly -> new SplittingRun(assembly, true));

    private Catalogue() {}

    /** Starts a method on the parts, unless it cannot serve their problem. */
    public static Run start(Algorithm algorithm, Assembly assembly) {
        Problem problem = assembly.layout.problem();
        assembly.require(
                problem.lines().isEmpty() || algorithm.equals(POWER_FLOW), "knows nothing of a grid's lines; use auto");
        assembly.require(
                !problem.hasUsage() || coversUsage(algorithm),
                "has no theory for a usage or an unequal balance; use auto, central, dual-subgradient, dual-admm or tracking-admm");
        return assembly.start(algorithm.factory().apply(new TileContext(assembly)));
    }

    /** The built-in methods that can serve a problem. */
    public static List<Algorithm> fitting(Problem problem) {
        return problem.lines().isPresent()
                ? List.of(POWER_FLOW)
                : ALL.stream()
                        .filter(algorithm -> algorithm.families().contains(problem.family()))
                        .toList();
    }

    /** The baseline for a problem, if it has one. */
    public static Optional<Algorithm> central(Problem problem) {
        return problem.lines().isEmpty() && CONVEX.contains(problem.family()) ? Optional.of(CENTRAL) : Optional.empty();
    }

    public static Algorithm auto(Problem problem, boolean impaired) {
        boolean onEdges = impaired
                && problem.family() == Family.ALLOCATION
                && problem.topology() instanceof Graph graph
                && !graph.isDirected();
        return problem.lines().isPresent()
                ? POWER_FLOW
                : onEdges ? named("dual-admm") : auto(problem.family(), impaired);
    }

    /** Whether {@code auto} can run it on this family, on some network. */
    public static boolean mayRunAsAuto(Algorithm algorithm, Family family) {
        return algorithm.families().contains(family)
                && List.of(NEWTON, named("dual-admm"), auto(family, false), auto(family, true))
                        .contains(algorithm);
    }

    /** Whether Newton's method can stand in for it. */
    public static boolean isPlainSplitting(Algorithm algorithm) {
        return List.of("halpern-pdhg", "halpern-admm").contains(algorithm.name()) && ALL.contains(algorithm);
    }

    private static boolean coversUsage(Algorithm algorithm) {
        return !ALL.contains(algorithm)
                || List.of("halpern-pdhg", "dual-subgradient", "tracking-admm", "dual-admm")
                        .contains(algorithm.name());
    }

    private static Algorithm inJava(
            String name, Set<Family> families, Function<Assembly, Method> make, String... parameters) {
        return new Algorithm(
                name, families, List.of(parameters), context -> make.apply(((TileContext) context).assembly()));
    }

    public static Algorithm of(Equations equations) {
        return Recipe.of(equations).algorithm();
    }

    /** Nothing for a method that is written in Java. */
    public static Optional<Equations> equations(Algorithm algorithm) {
        return algorithm.factory() instanceof Recipe recipe ? Optional.of(recipe.equations()) : Optional.empty();
    }

    /** What tells a user's method from another of the same name; empty for any other method. */
    public static String signature(Algorithm algorithm) {
        return algorithm.factory() instanceof Recipe recipe && !recipe.isBuiltIn()
                ? Long.toHexString(
                        Hashing.mixText(0, recipe.equations().toString().replace(" ", "")))
                : "";
    }

    public static List<Algorithm> all() {
        return ALL;
    }

    /** The built-in method that wrote a checkpoint, under this name, where the choice was left to the library. */
    public static Optional<Algorithm> writer(String name, boolean wasNewton) {
        if (name.equals(CENTRAL.name())) {
            return Optional.of(wasNewton ? CENTRAL_NEWTON : CENTRAL_FIRST_ORDER);
        }
        return Stream.concat(ALL.stream(), Stream.of(NEWTON, CENTRAL_SPLITTING, POWER_FLOW))
                .filter(algorithm -> algorithm.name().equals(name))
                .findFirst();
    }

    public static Algorithm named(String name) {
        return Stream.concat(ALL.stream(), Stream.of(NEWTON, CENTRAL, POWER_FLOW))
                .filter(algorithm -> algorithm.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new InputException(Text.unknown(
                        "algorithm",
                        name,
                        Stream.concat(Stream.of("auto", "central"), ALL.stream().map(Algorithm::name))
                                .toList())));
    }

    /** What {@code auto} runs. Its restarts need exact sums, so an imperfect network gets a method that bears one. */
    public static Algorithm auto(Family family, boolean impaired) {
        return named(
                switch (family) {
                    case GLOBAL -> "coupled-minimizers";
                    case PARTITIONED -> impaired ? "dual-split" : "halpern-admm";
                    case ALLOCATION -> impaired ? "tracking-admm" : "halpern-pdhg";
                    case CONSENSUS, FEASIBILITY -> impaired ? "admm" : "halpern-pdhg";
                });
    }
}
