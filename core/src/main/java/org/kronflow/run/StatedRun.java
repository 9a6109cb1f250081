package org.kronflow.run;

import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Equations;
import org.kronflow.language.Machine;
import org.kronflow.language.Round;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;

/** Drives a method that is stated as a round. */
final class StatedRun implements SteppedRun {
    private final Assembly assembly;
    private final Machine machine;
    private final Round round;
    private final ObjLongConsumer<Machine.Cost> book;
    private final Rounds rounds;
    private final Outputs outputs;
    private final @Nullable StepSize stepSize;
    private final LongConsumer prepare = this::prepare;
    private final boolean settles;

    StatedRun(Assembly assembly, Machine machine, @Nullable StepSize stepSize) {
        this.assembly = assembly;
        this.machine = machine;
        this.stepSize = stepSize;
        rounds = new Rounds(assembly);
        round = machine.round();
        book = (cost, times) -> assembly.work.add(machine, cost, times);
        settles = !machine.isRandom();
        outputs = new Outputs(assembly, machine);
        if (stepSize != null) {
            stepSize.backOffOn(machine.output(Equations.Part.WATCH, 1));
        }
    }

    private void prepare(long done) {
        assembly.channels.enterStep(done);
        long before = assembly.channels.steps();
        machine.enter(before + 1, (double) before * assembly.settings.period());
    }

    @Override
    public long advance(long most, double until) {
        long count = Math.min(most, quietSteps(until));
        round.run(count, prepare, book);
        return count;
    }

    @Override
    public Machine machine() {
        return machine;
    }

    @Override
    public long quietSteps(double until) {
        prepare(0);
        return Math.min(rounds.enter(), stepSize == null ? Long.MAX_VALUE : stepSize.review(outputs.answer));
    }

    @Override
    public void skip(long count, double until) {
        round.disturb();
    }

    @Override
    public void assess(Assessment into) {
        prepare(0);
        outputs.assess(into);
    }

    @Override
    public Field answer() {
        return outputs.point();
    }

    @Override
    public @Nullable IslandMeans prices() {
        return outputs.means();
    }

    @Override
    public boolean canStall() {
        return settles;
    }

    @Override
    public void restart() {
        round.disturb();
    }

    @Override
    public void describe(Map<String, Object> details) {
        outputs.describe(details);
        machine.counts.describe(details);
    }

    @Override
    public Outputs outputs() {
        return outputs;
    }

    @Override
    public List<String> explain() {
        return round.explain();
    }

    @Override
    public @Nullable Field estimate() {
        return outputs.multipliers();
    }

    @Override
    public boolean followsTime() {
        return machine.followsTime();
    }

    @Override
    public Field presentAnswer(Assessment spare) {
        prepare(0);
        return outputs.point();
    }
}
