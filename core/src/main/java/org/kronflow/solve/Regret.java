package org.kronflow.solve;

import java.util.OptionalDouble;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Ledger;

/** What a method of rounds has lost against the optimum of each round, at the agents' mean point before that round. */
final class Regret {
    /** Unless it is asked for, it is added up only over so many rounds, of a problem with so many variables. */
    private static final long QUICK_ROUNDS = 2000;

    private static final long QUICK_VARIABLES = 2000;

    private final Ledger.Cell sum;
    private final Ledger.Cell rounds;
    private final boolean wanted;

    Regret(Ledger ledger, Layout layout, Options options) {
        sum = ledger.number("regret");
        rounds = ledger.number("regret rounds");
        wanted = options.regret != null
                ? options.regret
                : options.maxSteps >= 0
                        && options.maxSteps <= QUICK_ROUNDS
                        && (long) layout.problem().agents() * layout.width() <= QUICK_VARIABLES;
    }

    /** Call before each round. Returns whether rounds must be taken one at a time. */
    boolean add(Engine engine) {
        if (!wanted || rounds.get() != (double) engine.steps()) {
            return false;
        }
        engine.judge().clock.start();
        Layout now = engine.assembly.judged().at((double) engine.steps() * engine.options.period);
        Reference best =
                Reference.of(now.problem(), engine.assembly.scored == null ? engine.options : engine.options.alone());
        sum.add(
                best.usable()
                        ? new Scorer(engine, now).costAtMean() - best.result().objective()
                        : Double.NaN);
        rounds.add(1);
        engine.judge().clock.stop();
        return true;
    }

    /** Nothing unless it covers all the steps. */
    OptionalDouble after(long steps) {
        return wanted && rounds.get() == (double) steps ? OptionalDouble.of(sum.get()) : OptionalDouble.empty();
    }
}
