package org.kronflow.io.matpower;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.kronflow.InputException;
import org.kronflow.Text;

/** MATLAB's operators and functions, and MATPOWER's names for columns. */
final class Builtins {
    /** What each index function returns, in order. */
    private static final Map<String, String> COLUMNS = Map.of(
            "idx_bus",
                    "PQ=1 PV=2 REF=3 NONE=4 BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
            "idx_gen",
                    "GEN_BUS=1 PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
            "idx_brch",
                    "F_BUS=1 T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX",
            "idx_cost", "PW_LINEAR=1 POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST");

    private Builtins() {}

    static Set<String> indexFunctions() {
        return COLUMNS.keySet();
    }

    static Map<String, Integer> columns(String function) {
        Map<String, Integer> columns = new LinkedHashMap<>();
        int value = 0;
        for (String entry : requireNonNull(COLUMNS.get(function)).split(" ", -1)) {
            String[] parts = entry.split("=", -1);
            value = parts.length > 1 ? Integer.parseInt(parts[1]) : value + 1;
            columns.put(parts[0], value);
        }
        return columns;
    }

    static Matrix constant(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "inf" -> Matrix.scalar(Double.POSITIVE_INFINITY);
            case "nan" -> Matrix.scalar(Double.NaN);
            case "pi" -> Matrix.scalar(Math.PI);
            case "eps" -> Matrix.scalar(Math.ulp(1.0));
            case "true" -> Matrix.of(1, 1, _ -> 1, true);
            case "false" -> Matrix.of(1, 1, _ -> 0, true);
            default -> throw new InputException(Text.quote(name) + " is not defined");
        };
    }

    static Matrix apply(String op, Matrix a, Matrix b) {
        if ((op.equals("*") && !a.isScalar() && !b.isScalar())
                || (op.equals("/") && !b.isScalar())
                || (op.equals("^") && !(a.isScalar() && b.isScalar()))) {
            throw new InputException("'" + op + "' between matrices is not supported; '." + op + "' is");
        }
        DoubleBinaryOperator function = switch (op) {
            case "+" -> (x, y) -> x + y;
            case "-" -> (x, y) -> x - y;
            case "*", ".*" -> (x, y) -> x * y;
            case "/", "./" -> (x, y) -> x / y;
            case "^", ".^" -> Math::pow;
            default -> (x, y) -> test(op, x, y) ? 1 : 0;
        };
        return a.zip(b, function, "+-*/^".indexOf(op.charAt(op.length() - 1)) < 0);
    }

    private static boolean test(String op, double x, double y) {
        return switch (op) {
            case "==" -> x == y;
            case "~=" -> x != y;
            case "<=" -> x <= y;
            case ">=" -> x >= y;
            case "<" -> x < y;
            case ">" -> x > y;
            case "&", "&&" -> x != 0 && y != 0;
            default -> x != 0 || y != 0;
        };
    }

    static Matrix range(Matrix from, Matrix step, Matrix to) {
        if (!from.isScalar() || !step.isScalar() || !to.isScalar()) {
            throw new InputException("a range needs scalars");
        }
        int count = (int) Math.max(0, Math.floor((to.values[0] - from.values[0]) / step.values[0] + 1e-10) + 1);
        return Matrix.of(1, count, k -> from.values[0] + k * step.values[0], false);
    }

    static Matrix call(String name, List<Matrix> arguments) {
        Matrix a = arguments.getFirst();
        Matrix b = arguments.getLast();
        String signature = name + "/" + arguments.size();
        return switch (signature) {
            case "isinf/1" -> a.map(x -> Double.isInfinite(x) ? 1 : 0, true);
            case "isnan/1" -> a.map(x -> Double.isNaN(x) ? 1 : 0, true);
            case "find/1" -> {
                int[] places = a.map(x -> x, true).subscripts(a.values.length);
                yield Matrix.of(
                        a.rows == 1 ? 1 : places.length, a.rows == 1 ? places.length : 1, k -> places[k] + 1, false);
            }
            case "max/2" -> a.zip(b, Math::max, false);
            case "min/2" -> a.zip(b, Math::min, false);
            case "sum/1" ->
                a.rows == 1
                        ? Matrix.scalar(Arrays.stream(a.values).sum())
                        : Matrix.of(
                                1,
                                a.columns,
                                c -> IntStream.range(0, a.rows)
                                        .mapToDouble(r -> a.get(r, c))
                                        .sum(),
                                false);
            case "size/2" -> Matrix.scalar(whole(b) == 1 ? a.rows : whole(b) == 2 ? a.columns : 1);
            case "zeros/2", "ones/2" -> Matrix.of(whole(a), whole(b), _ -> name.equals("ones") ? 1 : 0, false);
            default -> a.map(elementwise(signature), false);
        };
    }

    private static int whole(Matrix value) {
        if (!value.isScalar() || !(value.values[0] >= 0)) {
            throw new InputException("expected a size");
        }
        return (int) value.values[0];
    }

    private static DoubleUnaryOperator elementwise(String signature) {
        return switch (signature) {
            case "sqrt/1" -> Math::sqrt;
            case "abs/1" -> Math::abs;
            case "exp/1" -> Math::exp;
            case "log/1" -> Math::log;
            case "sin/1" -> Math::sin;
            case "cos/1" -> Math::cos;
            case "tan/1" -> Math::tan;
            case "asin/1" -> Math::asin;
            case "acos/1" -> Math::acos;
            case "atan/1" -> Math::atan;
            default ->
                throw new InputException(Text.quote(signature.substring(0, signature.indexOf('/')))
                        + " is not a known table or function");
        };
    }
}
