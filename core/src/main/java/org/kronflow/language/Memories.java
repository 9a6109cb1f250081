package org.kronflow.language;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Holder;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Expr;
import org.kronflow.kernel.Primitive;
import org.kronflow.parallel.Ledger;

/** The operators that remember: {@code broadcast} and {@code past}. Each place in the text has state of its own. */
final class Memories {
    private record Trigger(Store last, Store begun) {}

    private final Machine machine;
    private final Signals s;
    private final Ledger ledger;
    private final IdentityHashMap<Expr, Trigger> triggers = new IdentityHashMap<>();
    private final IdentityHashMap<Expr, History> histories = new IdentityHashMap<>();

    Memories(Machine machine, Ledger ledger) {
        this.machine = machine;
        this.ledger = ledger;
        s = machine.signals;
    }

    boolean any() {
        return !triggers.isEmpty() || !histories.isEmpty();
    }

    private void requireOwnRun(Expr call) {
        if (!machine.script.isInStep(call)) {
            throw new InputException(((Operator) call.payload()).word()
                    + " belongs in the round or the flow; give its value a name there");
        }
        if (machine.layout.network().copies() > 1) {
            throw new PerRun.NotInLanes();
        }
    }

    private Trigger trigger(Expr call) {
        requireOwnRun(call);
        return triggers.computeIfAbsent(call, _ -> {
            Trigger trigger = new Trigger(machine.field("last", call.size()), machine.field("", 1));
            ledger.state("broadcast", trigger.last.byAgent());
            ledger.state("broadcast begun", trigger.begun.byAgent());
            machine.counts.cell(Counts.EVENTS);
            return trigger;
        });
    }

    /** What was last sent, or the value itself before anything was. */
    Signal last(Expr call, Signal value) {
        Trigger trigger = trigger(call);
        return s.ifLess(s.number(0), s.read(trigger.begun), s.read(trigger.last), value);
    }

    Signal fire(Expr call, Signal value, Signal test, StepEffects step) {
        Trigger trigger = trigger(call);
        Signal fired = s.ifLess(
                s.number(0),
                s.read(trigger.begun),
                s.choose(Primitive.IF_EQUAL, test, s.number(0), s.number(0), s.number(1)),
                s.number(1));
        Signal held = s.ifLess(s.number(0), fired, value, s.read(trigger.last));
        step.plan
                .set(trigger.last, held)
                .set(trigger.begun, s.number(1))
                .also(machine.counts.summed(s, fired, machine.counts.cell(Counts.EVENTS)::add));
        step.fired.put(held, fired);
        return held;
    }

    /** Only the first look of a step records. */
    Signal past(Expr call, Signal value, Signal now, Signal delay, @Nullable StepEffects step) {
        requireOwnRun(call);
        History history = histories.computeIfAbsent(call, _ -> {
            History made = new History(machine.layout.domain(), value.width());
            ledger.keep("past", made);
            return made;
        });
        return s.call(
                step != null && step.done.add(call) ? history.recording : history.reading,
                value.width(),
                Holder.AGENT,
                value,
                now,
                delay);
    }
}
