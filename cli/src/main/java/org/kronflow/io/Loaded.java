package org.kronflow.io;

import java.util.List;
import java.util.Optional;
import org.kronflow.problem.Problem;

/**
 * A problem as read from a file.
 *
 * @param reported the agents whose answers make up the result, in its order; empty for all of them in theirs
 */
public record Loaded(Problem problem, Optional<List<Integer>> reported) {}
