package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;

/** The values that all agents share, worked out once per step into one array. */
final class Uniforms {
    private final Signal[] signals;
    private final int[] starts;
    private final int[][] arguments;
    private final Map<Signal, Integer> places = new HashMap<>();
    private final Map<Double, Integer> numbers = new HashMap<>();
    private double[] fixed;
    private final double[] operands = new double[4];

    Uniforms(List<Signal> all) {
        List<Signal> varying = new ArrayList<>();
        int size = 0;
        for (Signal signal : all) {
            if (signal.uniform()) {
                places.put(signal, size);
                size += signal.width;
            }
        }
        fixed = new double[size];
        for (Signal signal : all) {
            if (signal.detail instanceof List<?> components && signal.kind == Signal.Kind.FIXED) {
                for (int c = 0; c < signal.width; c++) {
                    fixed[at(signal) + c] = (Double) requireNonNull(components.get(c));
                }
            } else if (signal.kind == Signal.Kind.LITERAL) {
                fixed[at(signal)] = signal.literal();
            } else if (signal.uniform()) {
                varying.add(signal);
            }
        }
        signals = varying.toArray(Signal[]::new);
        starts = varying.stream().mapToInt(this::at).toArray();
        arguments = varying.stream()
                .map(signal -> signal.args.stream().mapToInt(this::at).toArray())
                .toArray(int[][]::new);
    }

    int at(Signal signal) {
        return requireNonNull(places.get(signal));
    }

    /** Where a number lies that is no signal. Ask before making a table. */
    int at(double number) {
        return numbers.computeIfAbsent(number, _ -> {
            fixed = Arrays.copyOf(fixed, fixed.length + 1);
            fixed[fixed.length - 1] = number;
            return fixed.length - 1;
        });
    }

    double[] newTable() {
        return fixed.clone();
    }

    void evaluate(double[] table) {
        for (int k = 0; k < signals.length; k++) {
            Signal signal = signals[k];
            int[] args = arguments[k];
            for (int c = 0; c < signal.width; c++) {
                for (int j = 0; j < args.length; j++) {
                    operands[j] = table[args[j] + (signal.args.get(j).width == 1 ? 0 : c)];
                }
                table[starts[k] + c] = switch (signal.kind) {
                    case INPUT -> ((DoubleSupplier) signal.detail).getAsDouble();
                    case FUNCTION -> ((DoubleBinaryOperator) signal.detail).applyAsDouble(operands[0], operands[1]);
                    case FOLD -> fold(signal, table, args[0]);
                    default ->
                        signal.op.apply(operands[0], operands[1], operands[2], operands[3], (Integer) signal.detail);
                };
            }
        }
    }

    private static double fold(Signal signal, double[] table, int at) {
        double result = table[at];
        for (int c = 1; c < signal.args.getFirst().width; c++) {
            result = signal.op.apply(result, table[at + c], 0, 0, 0);
        }
        return result;
    }
}
