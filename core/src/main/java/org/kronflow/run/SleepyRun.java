package org.kronflow.run;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.layout.IslandMeans;
import org.kronflow.network.Sleepers;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;

/** A run in which agents sleep through some steps. */
record SleepyRun(Run run, Sleepers sleepers, Work work) implements Run {
    @Override
    public long advance(long most, double until) {
        work.setAwake(sleepers.save());
        run.advance(1, until);
        sleepers.restore();
        return 1;
    }

    @Override
    public void assess(Assessment into) {
        run.assess(into);
    }

    @Override
    public Field answer() {
        return run.answer();
    }

    @Override
    public @Nullable IslandMeans prices() {
        return run.prices();
    }

    @Override
    public double time() {
        return run.time();
    }

    @Override
    public @Nullable Integrator integrator() {
        return run.integrator();
    }

    @Override
    public double stableStep() {
        return run.stableStep();
    }

    @Override
    public void restart() {
        run.restart();
    }

    @Override
    public void describe(Map<String, Object> details) {
        run.describe(details);
    }

    @Override
    public List<String> explain() {
        return run.explain();
    }

    @Override
    public @Nullable Field estimate() {
        return run.estimate();
    }

    @Override
    public boolean followsTime() {
        return run.followsTime();
    }
}
