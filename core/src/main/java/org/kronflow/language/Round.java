package org.kronflow.language;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.algorithm.Equations;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Reading;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Store;

/** A method's round: one routine, or if it has loops, one for each stretch of lines between them. */
public final class Round {
    /** More passes of a loop than this are surely a mistake, and would keep a run from being stopped. */
    private static final double MAX_PASSES = 1e6;

    private sealed interface Block {}

    /** It is compiled when first wanted, which for a run that goes in lanes with others is never. */
    private static final class Stretch implements Block {
        final Routine.Plan plan;
        final Machine.Cost cost;

        @Nullable
        Routine routine;

        Stretch(Routine.Plan plan, Machine.Cost cost) {
            this.plan = plan;
            this.cost = cost;
        }

        Routine routine() {
            if (routine == null) {
                routine = plan.compile();
            }
            return routine;
        }
    }

    private record Loop(Script.Line line, Reading times, List<Block> body) implements Block {}

    private final Machine machine;
    private final Script script;
    private final boolean loops;
    private final List<Stretch> stretches = new ArrayList<>();
    private final List<Block> blocks;

    /** The names that pass from one stretch to another without being state. */
    private final Map<String, Signal> passed = new HashMap<>();

    private final Map<String, Store> temporaries = new HashMap<>();

    Round(Machine machine) {
        this.machine = machine;
        script = machine.script;
        loops = script.has(Equations.Part.ROUND, Equations.REPEAT);
        blocks = read(new ArrayDeque<>(script.lines(Equations.Part.ROUND)));
    }

    private List<Block> read(Deque<Script.Line> lines) {
        List<Block> read = new ArrayList<>();
        while (!lines.isEmpty() && !lines.getFirst().closesLoop()) {
            if (lines.getFirst().opensLoop()) {
                Script.Line line = lines.pop();
                read.add(new Loop(line, times(line), read(lines)));
            } else {
                read.add(stretch(lines));
            }
        }
        lines.poll();
        return read;
    }

    private Reading times(Script.Line line) {
        Evaluation pass = new Evaluation(machine, machine.time);
        pass.values.putAll(passed);
        Signal times = pass.of(line);
        if (!times.uniform()) {
            throw script.error(
                    line.entry(), "all agents must repeat equally often, so this can name only parameters, k and t");
        }
        PerRun.forbid(times);
        return new Reading(times);
    }

    private Stretch stretch(Deque<Script.Line> lines) {
        machine.signals.nextStep();
        Routine.Plan plan = new Routine.Plan(machine.signals, machine.layout.network());
        Evaluation pass = new Evaluation(machine, Evaluation.Purpose.STEP, machine.time, null, new StepEffects(plan));
        pass.values.putAll(passed);
        Map<Store, Signal> next = new LinkedHashMap<>();
        while (!lines.isEmpty() && !lines.getFirst().name().isEmpty()) {
            Script.Line line = lines.pop();
            Signal value = pass.of(line);
            Store store = machine.stores.containsKey(line.name()) || !loops
                    ? machine.stores.get(line.name())
                    : temporary(line.name(), value);
            if (store != null) {
                value = machine.fitted(line, store, value);
                Signal old = next.getOrDefault(store, machine.signals.read(store));
                value = store.holder().isOnEdges() && !value.equals(old)
                        ? pass.messages.wherePresent(value, old)
                        : value;
                next.put(store, value);
            }
            pass.values.put(line.name(), value);
        }
        next.forEach(plan::set);
        stretches.add(new Stretch(
                loops || machine.channels.faults().haveSleepers() ? plan : plan.repeated(), pass.local.cost()));
        return stretches.getLast();
    }

    /** Null for a shared number that is set in one place, which every stretch can work out for itself. */
    private @Nullable Store temporary(String name, Signal value) {
        if (value.uniform()
                && script.lines(Equations.Part.ROUND).stream()
                                .filter(line -> line.name().equals(name))
                                .count()
                        == 1) {
            passed.put(name, value);
            return null;
        }
        Store store = temporaries.computeIfAbsent(
                name,
                _ -> Store.of(
                        name,
                        machine.holders.of(script.width(name)).finer(value.holder()),
                        script.width(name),
                        machine.layout.domain()));
        passed.put(name, machine.signals.read(store));
        return store;
    }

    /** Takes so many rounds. {@code prepare} is told each one's number from 0, and {@code book} how often which work was done. */
    public void run(long rounds, LongConsumer prepare, ObjLongConsumer<Machine.Cost> book) {
        if (!loops) {
            stretches.getFirst().routine().run(rounds, prepare);
            book.accept(stretches.getFirst().cost, rounds);
        }
        for (long done = 0; loops && done < rounds; done++) {
            prepare.accept(done);
            run(blocks, book);
        }
    }

    private void run(List<Block> some, ObjLongConsumer<Machine.Cost> book) {
        for (int k = 0; k < some.size(); k++) {
            if (some.get(k) instanceof Loop loop) {
                double times = loop.times.get();
                if (!(times >= 0 && times <= MAX_PASSES && times == Math.rint(times))) {
                    throw script.error(
                            loop.line.entry(),
                            "a loop must be taken a whole number of times from 0 to " + (long) MAX_PASSES + ", not "
                                    + Text.number(times) + "; floor rounds down");
                }
                for (int pass = 0; pass < times; pass++) {
                    run(loop.body, book);
                }
            } else if (some.get(k) instanceof Stretch stretch) {
                stretch.routine().run();
                machine.nextDraw();
                book.accept(stretch.cost, 1);
            }
        }
    }

    /** Something else has changed the state. */
    public void disturb() {
        for (int k = 0; k < stretches.size(); k++) {
            Routine routine = stretches.get(k).routine;
            if (routine != null) {
                routine.disturb();
            }
        }
    }

    public List<String> explain() {
        return stretches.stream()
                .flatMap(stretch -> stretch.routine().explain().stream())
                .toList();
    }
}
