package org.kronflow.formula;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Pointwise;

/** A {@link ScalarFunction}, which stores its slopes beside its value. */
final class FunctionStep extends Step {
    private final ScalarFunction function;
    private final boolean secondLive;
    private final @Nullable RuleProgram[] programs;

    FunctionStep(Expr expr, int slot, Step[] args, int workers) {
        super(expr, slot, args);
        function = expr.function();
        secondLive = args.length == 2 && args[1].live;
        programs = new RuleProgram[workers];
    }

    @Override
    int slots() {
        return (secondLive ? 3 : 2) * size;
    }

    @Override
    boolean storesSlopes() {
        return true;
    }

    @Override
    void prepare(int lanes) {
        List<Rule> rules =
                List.of(function.value, function.slope, function.secondSlope).subList(wanted ? 0 : 1, slots() / size);
        Arrays.setAll(programs, _ -> new RuleProgram(rules, size * lanes));
    }

    @Override
    void forward(Frame frame) {
        int m = frame.lanes;
        RuleProgram program = requireNonNull(programs[frame.span.worker()]);
        int second = args[args.length - 1].slot * m;
        // Below 1 a power is concave, and going on as zero would give it a false minimum.
        program.extendsPowers = frame.smoothed && frame.value[second] > 1;
        program.run(frame.value, (wanted ? slot : slot + size) * m, args[0].slot * m, second, size * m);
    }

    @Override
    void backward(Frame frame) {
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int n = size * m;
        for (int k = 0; k < args.length; k++) {
            if (args[k].live) {
                int at = args[k].slot * m;
                Pointwise.multiplyAdd(d, at, d, at, 1, d, slot * m, frame.value, slot * m + (k + 1) * n, n);
            }
        }
    }
}
