package org.kronflow.run;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.language.Machine;
import org.kronflow.layout.Coupling;

/**
 * A stated method, and for a built-in one what its theorems say about it.
 *
 * @param demands checks the assumptions, before anything is built
 *
 *
 */
public record Recipe(
        Equations equations, Consumer<Assembly> demands, FlowTheory.@Nullable Maker theory, boolean isBuiltIn)
        implements Starter {

    public static Recipe of(Equations equations) {
        return new Recipe(equations, assembly -> assume(assembly, equations.assumptions()), null, false);
    }

    /** A method that names no assumptions is taken to need convex costs. */
    private static void assume(Assembly assembly, List<String> words) {
        Theory theory = assembly.theory.connected();
        for (String word : words.isEmpty() ? List.of("convex") : words) {
            switch (word) {
                case "undirected" -> theory.undirected();
                case "balanced" -> theory.balanced();
                case "fixed" ->
                    theory.fixed()
                            .assume(
                                    "links that do not fail",
                                    assembly.settings.faults().disruptions().linkFailure() == 0,
                                    "link failure "
                                            + Text.number(assembly.settings
                                                    .faults()
                                                    .disruptions()
                                                    .linkFailure()));
                case "perfect" ->
                    theory.assume(
                            "perfect network",
                            !assembly.settings.impaired(),
                            assembly.settings.impaired() ? "the network has faults" : "no faults");
                case "smooth" -> theory.smooth();
                case "strongly-convex" -> theory.stronglyConvex("strongly convex costs");
                case "unconstrained" -> theory.unconstrained();
                case "all-shared" ->
                    theory.assume(
                            "all components shared",
                            assembly.layout.shared() == assembly.layout.width(),
                            assembly.layout.shared() + " of " + assembly.layout.width() + " are");
                default -> theory.convex();
            }
        }
    }

    public Recipe assuming(Consumer<Assembly> checks) {
        return new Recipe(equations, checks, theory, isBuiltIn);
    }

    public Recipe withTheory(FlowTheory.Maker maker) {
        return new Recipe(equations, demands, maker, isBuiltIn);
    }

    public Recipe builtIn() {
        return new Recipe(equations, demands, theory, true);
    }

    public Algorithm algorithm() {
        return new Algorithm(
                equations.name(),
                Set.copyOf(equations.families()),
                equations.entries(Equations.Part.PARAMETERS).stream()
                        .map(Equations.Entry::name)
                        .filter(name -> !isBuiltIn() || !name.equals("step"))
                        .toList(),
                this);
    }

    @Override
    public Run start(Assembly assembly) {
        demands.accept(assembly);
        Measurements facts = new Measurements(assembly, this);
        Machine machine = new Machine(equations, assembly.layout, assembly.channels, assembly.ledger, facts);
        if (isBuiltIn() && assembly.layout.coupling() == Coupling.COPIES) {
            // Its steps are checked against the theorem even where they are all given.
            facts.dualSteps();
        }
        StepSize stepSize = null;
        for (Equations.Entry parameter : equations.entries(Equations.Part.PARAMETERS)) {
            String name = parameter.name();
            boolean paced = name.equals("step") && !equations.isFlow() && machine.defaultUses(name, "smoothness");
            double[] given = facts.given(name);
            double derived =
                    given.length == 0 || (paced && assembly.theory.thorough) ? machine.bindDefault(name) : Double.NaN;
            double[] values = given.length > 0 || Double.isNaN(derived) ? given : new double[] {derived};
            bind(assembly, machine, name, values);
            if (paced && values.length == 1) {
                assembly.theory.suggestions.put(name, derived);
                stepSize = new StepSize(
                        assembly, machine, values[0], given.length > 0 ? 0 : derived * machine.known("smoothness"));
            }
        }
        machine.start();
        if (equations.isFlow()) {
            return new FlowRun(assembly, machine, this);
        }

        return new StatedRun(assembly, machine, stepSize);
    }

    private void bind(Assembly assembly, Machine machine, String name, double[] values) {
        if (values.length == 0) {
            return;
        }
        if (isBuiltIn() && !List.of("w0", "gamma").contains(name) && assembly.layout.coupling() != Coupling.COPIES) {
            double value = assembly.parameters.number(name, values[0]);
            if (!List.of("decay", "averaged").contains(name)) {
                assembly.parameters.positive(name, value);
            }
        }
        machine.bind(name, values);
        assembly.parameters.record(name, values);
    }
}
