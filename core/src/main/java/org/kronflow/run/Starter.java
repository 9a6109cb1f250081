package org.kronflow.run;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Context;
import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;

/** Starts a method on the parts of a run. Every algorithm is started through one. */
@FunctionalInterface
public interface Starter extends Function<Context, Method> {
    Run start(Assembly assembly);

    /** A user's factory sees the parts as a {@link Context}. */
    static Starter of(Algorithm algorithm) {
        return algorithm.factory() instanceof Starter starter
                ? starter
                : assembly -> {
                    Method method = algorithm.factory().apply(new TileContext(assembly));
                    return method instanceof Embedded embedded ? embedded.run : new RoundRun(assembly, method);
                };
    }

    /** For a user's method that builds on this one, and hands on its own context. */
    @Override
    @SuppressWarnings("FunctionalInterfaceMethodChanged") // It only wraps what start returns.
    default Method apply(Context context) {
        if (context instanceof TileContext(Assembly assembly)) {
            return new Embedded(start(assembly));
        }
        throw new IllegalArgumentException("a built-in method needs the context that the solver gave");
    }

    /** A run, as a user's method sees it. */
    record Embedded(Run run) implements Method {
        @Override
        public void step() {
            run.advance(1, Double.POSITIVE_INFINITY);
        }

        @Override
        public Field answer() {
            return run.answer();
        }

        @Override
        public @Nullable Field multipliers() {
            return run.estimate();
        }
    }
}
