package org.kronflow.compare;

import java.util.Map;
import java.util.Optional;
import org.kronflow.solve.Reference;
import org.kronflow.solve.Result;

/**
 * One finished run of a comparison.
 *
 * @param reference the optimum that it is measured against, if one was found
 * @param scores "suboptimality" and "distance" if there is a reference, and whatever a {@link Comparison.Watcher} adds
 */
public record Finish(
        Entry entry,
        long seed,
        Result result,
        Optional<Reference> reference,
        Map<String, Double> scores,
        double setUpSeconds) {}
