package org.kronflow.run;

import org.kronflow.algorithm.Method;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Residuals;

/** Drives a method written in Java, one round to a step. */
final class RoundRun implements Run {
    private final Rounds rounds;
    private final int width;
    private final Method method;
    private final Residuals residuals;

    RoundRun(Assembly assembly, Method method) {
        this.method = method;
        rounds = new Rounds(assembly);
        width = assembly.layout.width();
        residuals = new Residuals(assembly.layout, assembly.demand(), false);
    }

    @Override
    public long advance(long most, double until) {
        rounds.enter();
        method.step();
        return 1;
    }

    @Override
    public void assess(Assessment into) {
        residuals.assess(method.answer().require(width), method.multipliers(), into);
    }

    @Override
    public Field answer() {
        return method.answer();
    }

    @Override
    public IslandMeans prices() {
        return residuals.prices();
    }

    @Override
    public boolean canStall() {
        return true;
    }
}
