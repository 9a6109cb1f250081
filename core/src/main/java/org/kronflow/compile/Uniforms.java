package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;

/** The values that all agents share, worked out once per step into one array. */
final class Uniforms {
    private final Signal[] signals;
    private final int[] starts;
    private final int[][] arguments;
    private final Map<Signal, Integer> places = new HashMap<>();
    private final Map<Double, Integer> numbers = new HashMap<>();
    private final Map<Signal, Store> inLanes = new LinkedHashMap<>();
    private Store[] laneStores = new Store[0];
    private int[] laneSources = new int[0];
    private int[] perRun = new int[0];
    private boolean lanesChangeEachStep;
    private int runs;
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

    /** Where a loop finds a value that differs between runs: in a tile that repeats the runs' values. */
    Place inLanes(Signal signal, Network network) {
        runs = network.copies();
        Store store = inLanes.computeIfAbsent(
                signal, _ -> Store.of("", network.domain().constant(new double[signal.width])));
        laneStores = inLanes.values().toArray(Store[]::new);
        laneSources = inLanes.keySet().stream().mapToInt(this::at).toArray();
        List<Signal> needed = Signal.cone(inLanes.keySet(), _ -> false);
        perRun = IntStream.range(0, signals.length)
                .filter(k -> signals[k].perRun && needed.contains(signals[k]))
                .toArray();
        lanesChangeEachStep = needed.stream()
                .anyMatch(each -> each.kind == Signal.Kind.INPUT
                        && !(each.detail instanceof PerRun input && !input.changesEachStep()));
        return new Place(store, Place.Turn.FIXED);
    }

    /** Values that differ between runs are taken anew for the {@code first} of a series of steps, or if they may have changed. */
    void evaluate(double[] table, boolean first) {
        for (int k = 0; k < signals.length; k++) {
            evaluate(k, table, 0);
        }
        if (first || lanesChangeEachStep) {
            fillLanes(table);
        }
    }

    private void fillLanes(double[] table) {
        for (int run = 0; run < runs; run++) {
            for (int k : perRun) {
                evaluate(k, table, run);
            }
            for (int k = 0; k < laneStores.length; k++) {
                Field field = laneStores[k].field();
                for (int c = 0; c < field.width(); c++) {
                    for (int at = field.index(0, c) + run, end = field.index(0, c) + field.stride();
                            at < end;
                            at += runs) {
                        field.data()[at] = table[laneSources[k] + c];
                    }
                }
            }
        }
    }

    private void evaluate(int k, double[] table, int run) {
        Signal signal = signals[k];
        int[] args = arguments[k];
        for (int c = 0; c < signal.width; c++) {
            for (int j = 0; j < args.length; j++) {
                operands[j] = table[args[j] + (signal.args.get(j).width == 1 ? 0 : c)];
            }
            table[starts[k] + c] = switch (signal.kind) {
                case INPUT ->
                    signal.detail instanceof PerRun input
                            ? input.value().applyAsDouble(run)
                            : ((DoubleSupplier) signal.detail).getAsDouble();
                case FUNCTION -> ((DoubleBinaryOperator) signal.detail).applyAsDouble(operands[0], operands[1]);
                case FOLD -> fold(signal, table, args[0]);
                default -> signal.op.apply(operands[0], operands[1], operands[2], operands[3], (Integer) signal.detail);
            };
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
