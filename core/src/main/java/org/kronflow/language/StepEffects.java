package org.kronflow.language;

import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.formula.Expr;

/** What one step does beyond its formulas' values. All stages of an integrator's step share it. */
final class StepEffects {
    /** The broadcasts that have been tested, with the values that they hold through the step. */
    final IdentityHashMap<Expr, Signal> held = new IdentityHashMap<>();

    /** For each such value, 1 at the agents that sent it anew. */
    final Map<Signal, Signal> fired = new HashMap<>();

    /** The places in the text whose work for this step has been planned. */
    final Set<Expr> done = new HashSet<>();

    final Routine.Plan plan;

    StepEffects(Routine.Plan plan) {
        this.plan = plan;
    }
}
