package org.kronflow.solve;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Assumption;
import org.kronflow.graph.Components;
import org.kronflow.layout.Layout;
import org.kronflow.method.Catalogue;
import org.kronflow.problem.Problem;
import org.kronflow.run.Assembly;

/** Which of one method's assumptions a problem meets, and what the theory suggests. */
public final class Diagnosis {
    private final String algorithm;
    private final List<Assumption> assumptions;
    private final Map<String, Object> suggestions;

    private final List<String> stages;

    private Diagnosis(
            String algorithm, List<Assumption> assumptions, Map<String, Object> suggestions, List<String> stages) {
        this.stages = stages;
        this.algorithm = algorithm;
        this.assumptions = List.copyOf(assumptions);
        this.suggestions = Collections.unmodifiableMap(suggestions);
    }

    /** For the options' algorithm, or if that is {@code auto}, for each built-in one of the problem's family. */
    public static List<Diagnosis> of(Problem problem, Options options) {
        List<Algorithm> algorithms =
                options.algorithm != null ? List.of(options.algorithm) : Catalogue.fitting(problem);
        Set<String> known = algorithms.stream()
                .flatMap(algorithm -> algorithm.parameters().stream())
                .collect(Collectors.toSet());
        for (String name : options.parameters.keySet()) {
            if (!known.contains(name)) {
                throw new InputException(Text.unknown("parameter", name, known));
            }
        }
        Components components = problem.topology().union().components();
        if (components.count() > 1 && !problem.hasIslands()) {
            List<Assumption> apart = List.of(new Assumption(
                    "connected graph", Assumption.Verdict.FAILS, "lambda2 = 0; " + components.describe()));
            return algorithms.stream()
                    .map(algorithm -> new Diagnosis(algorithm.name(), apart, Map.of(), List.of()))
                    .toList();
        }
        try (Layout layout = options.layOut(problem, options.cancellation)) {
            return algorithms.stream()
                    .map(algorithm -> of(layout, algorithm, options))
                    .toList();
        }
    }

    private static Diagnosis of(Layout layout, Algorithm algorithm, Options options) {
        Assembly assembly = new Assembly(layout, algorithm.name(), options.settings(), true);
        List<String> stages = List.of();
        try {
            stages = Catalogue.start(algorithm, assembly).explain();
        } catch (InputException refusal) {
            if (!Catalogue.signature(algorithm).isEmpty()) {
                throw refusal;
            }
            assembly.assumptions()
                    .add(new Assumption("can run", Assumption.Verdict.FAILS, String.valueOf(refusal.getMessage())));
        }
        return new Diagnosis(algorithm.name(), assembly.assumptions(), assembly.suggestions(), stages);
    }

    public String algorithm() {
        return algorithm;
    }

    public List<Assumption> assumptions() {
        return assumptions;
    }

    /** Safe gains and a stable step for the gains in use, by parameter name: numbers, or text. */
    public Map<String, Object> suggestions() {
        return suggestions;
    }

    /** The stages of one step, line by line: what is fused, what is not, and why. */
    public List<String> stages() {
        return stages;
    }
}
