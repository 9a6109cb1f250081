package org.kronflow.algorithm;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.kronflow.problem.Family;

/**
 * A named way to solve some families of problems.
 *
 * @param parameters the names that {@link Context#parameter} will be asked for
 */
public record Algorithm(String name, Set<Family> families, List<String> parameters, Function<Context, Method> factory) {
    public Algorithm {
        families = Set.copyOf(families);
        parameters = List.copyOf(parameters);
    }
}
