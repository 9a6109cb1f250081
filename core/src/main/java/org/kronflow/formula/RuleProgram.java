package org.kronflow.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.kronflow.kernel.Exponentials;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;

/** Works out some {@link Rule}s for runs of elements, with the array kernels. One serves one thread. */
public final class RuleProgram {
    /** So many elements at a time keep all intermediate values in the first cache. */
    private static final int STRIP = 256;
    /** Up to this, a whole exponent is quicker by repeated squaring than by the library. */
    private static final int SMALL_EXPONENT = 16;

    private final Map<Rule, Integer> registers = new HashMap<>();
    private final List<Rule> steps = new ArrayList<>();
    private final int strip;
    private final Rule.Kind[] kinds;
    private final int[][] operands;
    private final int[] results;
    private final double[] memory;

    /** Whether a positive fractional power of a negative number is 0, for a solver that nears a bound from outside. */
    public boolean extendsPowers;

    /** No run will be longer than {@code most} elements. */
    public RuleProgram(List<Rule> rules, int most) {
        strip = Math.clamp(most, 1, STRIP);
        results = rules.stream().mapToInt(this::register).toArray();
        kinds = steps.stream().map(Rule::kind).toArray(Rule.Kind[]::new);
        operands = steps.stream()
                .map(step -> step.args().stream().mapToInt(this::register).toArray())
                .toArray(int[][]::new);
        memory = new double[steps.size() * strip];
        for (int k = 0; k < steps.size(); k++) {
            Arrays.fill(memory, k * strip, (k + 1) * strip, steps.get(k).number());
        }
    }

    private int register(Rule rule) {
        if (!registers.containsKey(rule)) {
            rule.args().forEach(this::register);
            registers.put(rule, steps.size() * strip);
            steps.add(rule);
        }
        return requireNonNull(registers.get(rule));
    }

    /** The arguments lie in {@code v} from {@code u} and {@code w} on. Rule k's n values go from {@code out + k n} on. */
    public void run(double[] v, int out, int u, int w, int n) {
        for (int done = 0; done < n; done += strip) {
            int count = Math.min(strip, n - done);
            for (int k = 0; k < kinds.length; k++) {
                switch (kinds[k]) {
                    case FIRST_ARGUMENT -> System.arraycopy(v, u + done, memory, k * strip, count);
                    case SECOND_ARGUMENT -> System.arraycopy(v, w + done, memory, k * strip, count);
                    case NUMBER -> {}
                    default -> operate(kinds[k], k * strip, operands[k], count);
                }
            }
            for (int k = 0; k < results.length; k++) {
                System.arraycopy(memory, results[k], v, out + k * n + done, count);
            }
        }
    }

    private void operate(Rule.Kind kind, int out, int[] args, int n) {
        double[] m = memory;
        int a = args[0];
        int b = args[Math.min(1, args.length - 1)];
        switch (kind) {
            case ADD -> Linear.combine(m, out, 1, m, a, 1, m, b, n);
            case SUBTRACT -> Linear.combine(m, out, 1, m, a, -1, m, b, n);
            case NEGATE -> Linear.affine(m, out, -1, m, a, 0, n);
            case MULTIPLY -> Pointwise.multiply(m, out, m, a, m, b, n);
            case DIVIDE -> Pointwise.divide(m, out, m, a, m, b, n);
            case ABS -> Pointwise.abs(m, out, m, a, n);
            case MAX -> Pointwise.max(m, out, m, a, m, b, n);
            case SQRT -> Pointwise.sqrt(m, out, m, a, n);
            case EXP -> Exponentials.exp(m, out, m, a, n);
            case LOG_ONE_PLUS -> Exponentials.logOnePlus(m, out, m, a, n);
            case IF_LESS -> Pointwise.ifLess(m, out, a, b, args[2], args[3], n);
            case IF_EQUAL -> {
                for (int i = 0; i < n; i++) {
                    m[out + i] = m[(m[a + i] == m[b + i] ? args[2] : args[3]) + i];
                }
            }
            default -> {
                for (int i = 0; i < n; i++) {
                    m[out + i] = byLibrary(kind, m[a + i], m[b + i]);
                }
            }
        }
    }

    private double byLibrary(Rule.Kind kind, double a, double b) {
        return switch (kind) {
            case LOG -> Math.log(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            default -> power(a, b);
        };
    }

    private double power(double base, double exponent) {
        if (exponent != Math.rint(exponent)) {
            return extendsPowers && base < 0 && exponent > 0 ? 0 : Math.pow(base, exponent);
        }
        if (Math.abs(exponent) > SMALL_EXPONENT) {
            return Math.pow(base, exponent);
        }
        double product = 1;
        double square = base;
        for (int rest = (int) Math.abs(exponent); rest > 0; rest >>= 1) {
            product *= (rest & 1) != 0 ? square : 1;
            square *= square;
        }
        return exponent < 0 ? 1 / product : product;
    }
}
