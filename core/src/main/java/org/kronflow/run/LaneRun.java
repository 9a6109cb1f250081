package org.kronflow.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Routine;
import org.kronflow.integrate.FixedStep;
import org.kronflow.integrate.Integration;
import org.kronflow.language.Machine;
import org.kronflow.language.Round;
import org.kronflow.language.StatedFlow;
import org.kronflow.layout.Coupling;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;

/**
 * Takes the steps of several runs of one method at once, with the runs side by side in the vector lanes. Each run keeps its
 * own state between calls, and is judged as it would be alone.
 */
public final class LaneRun {
    private final List<Assembly> parts;
    private final List<SteppedRun> runs;
    private final Assembly all;
    private final Machine machine;
    private final Rounds rounds;
    private final LongConsumer steps;
    private final LongConsumer prepare = this::prepare;
    private double[] block = new double[0];
    private long done;

    private LaneRun(Recipe recipe, List<Assembly> parts, List<SteppedRun> runs) {
        this.parts = parts;
        this.runs = runs;
        Assembly first = parts.getFirst();
        all = new Assembly(first.layout.copies(runs.size()), recipe.equations().name(), first.settings, false);
        Measurements facts = new Measurements(all, recipe, runs.getFirst().machine());
        machine = new Machine(recipe.equations(), all.layout, all.channels, all.ledger, facts);
        for (Equations.Entry parameter : recipe.equations().entries(Equations.Part.PARAMETERS)) {
            bind(parameter.name(), facts.given(parameter.name()));
        }
        machine.start();
        rounds = new Rounds(all);
        if (runs.getFirst() instanceof FlowRun leader) {
            Integration[] each =
                    runs.stream().map(run -> ((FlowRun) run).integration).toArray(Integration[]::new);
            int stages = leader.integrator() == Integrator.RK4 ? 4 : 1;
            all.channels.setPostsPerStep(stages);
            StatedFlow flow = new StatedFlow(machine);
            Routine routine = FixedStep.inLanes(
                    flow,
                    all.network,
                    leader.integrator(),
                    !all.settings.faults().haveSleepers(),
                    new PerRun(run -> each[run].timeAfter(done), true),
                    new PerRun(run -> each[run].step(), false));
            steps = count -> {
                routine.run(count, prepare);
                all.work.add(machine, flow.cost(), count * stages);
            };
        } else {
            Round round = machine.round();
            ObjLongConsumer<Machine.Cost> book = (cost, times) -> all.work.add(machine, cost, times);
            steps = count -> round.run(count, prepare, book);
        }
        all.admitSleepers();
        for (int lane = 0; lane < runs.size(); lane++) {
            copy(lane, true);
        }
    }

    /** Null if these runs, which have all taken the same number of steps, cannot keep their bits in lanes. */
    public static @Nullable LaneRun of(Algorithm algorithm, List<Assembly> parts, List<SteppedRun> runs) {
        Assembly first = parts.getFirst();
        // When a run is tested depends on the work of its own local solves, which lanes cannot tell apart.
        boolean testsByWork = runs.getFirst().machine().hasLocalSolvers()
                && parts.stream().anyMatch(each -> each.settings.tolerance() > 0);
        if (!(algorithm.factory() instanceof Recipe recipe)
                || testsByWork
                || first.settings.moving()
                || first.layout.coupling() == Coupling.COPIES
                || parts.stream()
                        .anyMatch(each -> !each.ledger
                                .stores()
                                .keySet()
                                .equals(first.ledger.stores().keySet()))
                || runs.stream()
                                .map(run -> run instanceof FlowRun flow ? flow.integrator() : "")
                                .distinct()
                                .count()
                        > 1) {
            return null;
        }
        try {
            return new LaneRun(recipe, parts, runs);
        } catch (PerRun.NotInLanes _) {
            return null;
        }
    }

    private void bind(String name, double[] given) {
        if (machine.bindAsIn(runs.stream().map(SteppedRun::machine).toList(), name)) {
            return;
        }
        if (given.length > 0) {
            machine.bind(name, given);
        } else {
            machine.bindDefault(name);
        }
    }

    private void prepare(long before) {
        done = before;
        all.channels.enterStep(before);
        machine.enter(all.channels.steps() + 1, (double) all.channels.steps() * all.settings.period());
    }

    /** Takes at least one step and at most so many, all of them {@link SteppedRun#quietSteps}, and returns how many. */
    public long advance(long most) {
        rounds.enter();
        long count = all.isSleepy() ? 1 : most;
        all.beforeSteps();
        steps.accept(count);
        all.afterSteps();
        all.channels.addSteps(count);
        return count;
    }

    /** Hands a run its state. */
    public void release(int lane) {
        copy(lane, false);
    }

    private void copy(int lane, boolean in) {
        Ledger own = parts.get(lane).ledger;
        all.ledger.allNumbers().forEach((name, joint) -> {
            double[] single = requireNonNull(own.allNumbers().get(name));
            System.arraycopy(in ? single : joint, 0, in ? joint : single, 0, joint.length);
        });
        all.ledger.stores().forEach((name, joint) -> {
            AgentStore single = own.stores().getOrDefault(name, AgentStore.NONE);
            for (int agent = 0; agent < all.agents(); agent++) {
                int place = agent * runs.size() + lane;
                int size = in ? single.size(agent) : joint.size(place);
                block = block.length < size ? new double[size] : block;
                (in ? single : joint).save(in ? agent : place, block, 0);
                (in ? joint : single).restore(in ? place : agent, block, 0, size);
            }
        });
    }
}
