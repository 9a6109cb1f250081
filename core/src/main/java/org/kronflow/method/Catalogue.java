package org.kronflow.method;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.kronflow.Hashing;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.family.FamilyType;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.run.Assembly;
import org.kronflow.run.Recipe;
import org.kronflow.run.Run;
import org.kronflow.run.Starter;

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

    public static Run start(Algorithm algorithm, Assembly assembly) {
        assembly.family
                .refusal(algorithm.name(), isBuiltIn(algorithm))
                .ifPresent(reason -> assembly.require(false, reason));
        return assembly.start(algorithm);
    }

    private static boolean isBuiltIn(Algorithm algorithm) {
        return ALL.contains(algorithm) || algorithm.equals(POWER_FLOW);
    }

    public static List<Algorithm> fitting(Problem problem) {
        Algorithm usual = auto(FamilyType.of(problem), false);
        return ALL.contains(usual)
                ? ALL.stream()
                        .filter(algorithm -> algorithm.families().contains(problem.family()))
                        .toList()
                : List.of(usual);
    }

    /** Whether {@code auto} can run it on this family, on some network. */
    public static boolean mayRunAsAuto(Algorithm algorithm, Family family) {
        return algorithm.families().contains(family)
                && List.of(
                                NEWTON,
                                named("dual-admm"),
                                auto(FamilyType.of(family), false),
                                auto(FamilyType.of(family), true))
                        .contains(algorithm);
    }

    /** Whether Newton's method can stand in for it. */
    public static boolean isPlainSplitting(Algorithm algorithm) {
        return List.of("halpern-pdhg", "halpern-admm").contains(algorithm.name()) && ALL.contains(algorithm);
    }

    private static Algorithm inJava(String name, Set<Family> families, Starter starter, String... parameters) {
        return new Algorithm(name, families, List.of(parameters), starter);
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
                ? Long.toHexString(Hashing.mixText(
                        0, recipe.equations().assumes().toString().replace(" ", "")))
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

    public static Algorithm auto(FamilyType family, boolean impaired) {
        return named(family.usualMethod(impaired));
    }
}
