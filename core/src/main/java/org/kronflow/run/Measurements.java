package org.kronflow.run;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Spectrum;
import org.kronflow.language.Facts;
import org.kronflow.language.Machine;
import org.kronflow.layout.Coupling;
import org.kronflow.network.Channels;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Field;

/** The numbers about a problem that a method's formulas may name. */
final class Measurements implements Facts {
    private final Assembly assembly;
    private final Recipe recipe;
    private @Nullable DualSteps dualSteps;
    private final ToDoubleFunction<String> known;

    Measurements(Assembly assembly, Recipe recipe) {
        this(assembly, recipe, null);
    }

    /** Copies of a run take their numbers from the run itself. */
    Measurements(Assembly assembly, Recipe recipe, @Nullable Machine original) {
        known = original == null ? this::measure : original::known;
        this.assembly = assembly;
        this.recipe = recipe;
    }

    DualSteps dualSteps() {
        if (dualSteps == null) {
            dualSteps = new DualSteps(assembly, false);
        }
        return dualSteps;
    }

    @Override
    public Field measuredEach(String name) {
        return name.equals("modulus") ? dualSteps().moduli : dualSteps().gammas;
    }

    @Override
    public double measured(String name) {
        return known.applyAsDouble(name);
    }

    private double measure(String name) {
        assembly.require(
                assembly.layout.coupling() != Coupling.COPIES
                        || !List.of("smoothness", "curvature", "scale").contains(name),
                "cannot name " + name + " in a partitioned problem");
        return switch (name) {
            case "smoothness" -> smoothness();
            case "curvature" -> Gauge.ofCost(assembly).curvature(assembly.layout.start());
            case "convexity" -> assembly.traits.modulus();
            case "scale" -> assembly.traits.typicalCurvature();
            case "margin" -> Mixing.margin(assembly);
            case "lambdaMax" -> Mixing.largestEigenvalue(assembly, Channels.Weighting.GIVEN, 400);
            case "lambda2" ->
                assembly.agents() == 1
                        ? 0
                        : Spectrum.of(
                                        assembly.topology() instanceof Graph graph
                                                ? graph
                                                : assembly.topology().union())
                                .lambda2();
            default -> throw new IllegalArgumentException(name);
        };
    }

    /** Losses such as the logistic bend most at zero, and a quartic does not bend there at all. */
    private double smoothness() {
        Gauge gauge = Gauge.ofCost(assembly);
        boolean varies = !assembly.traits.constantCurvature();
        double curvature = Math.max(
                gauge.curvature(assembly.layout.start()),
                varies ? gauge.curvature(assembly.domain.constant(new double[assembly.layout.width()])) : 0);
        return varies || curvature == 0 ? Math.max(curvature, assembly.traits.typicalCurvature()) : curvature;
    }

    @Override
    public Field values() {
        return AveragedValues.of(assembly);
    }

    @Override
    public Optional<Compression> compressor(String parameter) {
        return assembly.parameters.compressor(parameter);
    }

    @Override
    public double[] given(String parameter) {
        if (!recipe.isBuiltIn() && compressor(parameter).isPresent()) {
            return new double[0];
        }
        double[] values = listed(parameter);
        int agents = assembly.agents();
        if (values.length == agents
                && agents > 1
                && agents == assembly.layout.width()
                && assembly.layout.coupling() != Coupling.COPIES) {
            String axis = assembly.parameters.axis(parameter);
            if (axis.equals("component")) {
                return IntStream.range(0, agents * agents)
                        .mapToDouble(k -> values[k % agents])
                        .toArray();
            }
            if (axis.isEmpty() && !assembly.theory.notes.contains(ambiguity(parameter))) {
                assembly.theory.notes.add(ambiguity(parameter));
            }
        }
        return values;
    }

    private static String ambiguity(String parameter) {
        return "the list for " + parameter + " could be by agent or by component, and is taken by agent; write "
                + parameter + "=component:... or " + parameter + "=agent:... to say which";
    }

    private double[] listed(String parameter) {
        return assembly.layout.coupling() == Coupling.COPIES && assembly.parameters.is(parameter, "theorem")
                ? new double[0]
                : assembly.parameters.given(parameter, !recipe.equations().isFlow());
    }

    @Override
    public int batch() {
        assembly.drawsRows = true;
        return assembly.settings.batch();
    }

    @Override
    public long seed() {
        return assembly.settings.seed();
    }

    @Override
    public @Nullable DoubleUnaryOperator gain() {
        return assembly.settings.gain();
    }

    @Override
    public int linkNumber(int k) {
        return recipe.isBuiltIn() ? ReleasedOrders.linkNumber(recipe.equations().name(), k) : k + 1;
    }

    @Override
    public boolean moving() {
        return assembly.settings.moving();
    }
}
