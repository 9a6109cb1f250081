package org.kronflow.kernel;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Runs a fused loop one operation at a time, on strips that stay in cache. One serves one thread. */
final class LoopInterpreter {
    private static final int STRIP = 128;

    private final Primitive[] ops;
    private final int[] indices;
    private final int[] displacements;

    /** For each instruction, its result and then its arguments. */
    private final double[][][] registers;

    LoopInterpreter(List<Instruction> code) {
        ops = code.stream().map(Instruction::op).toArray(Primitive[]::new);
        indices = code.stream().mapToInt(Instruction::index).toArray();
        displacements = code.stream().mapToInt(Instruction::displacement).toArray();
        registers = new double[code.size()][5][];
        int[] lastUse = new int[code.size()];
        for (int k = 0; k < code.size(); k++) {
            for (int arg : code.get(k).args()) {
                lastUse[arg] = k;
            }
        }
        Deque<double[]> free = new ArrayDeque<>();
        for (int k = 0; k < code.size(); k++) {
            Arrays.fill(registers[k], free.isEmpty() || ops[k] == Primitive.SCALAR ? new double[STRIP] : free.pop());
            List<Integer> args = code.get(k).args();
            for (int j = 0; j < args.size(); j++) {
                int arg = args.get(j);
                registers[k][j + 1] = registers[arg][0];
                if (lastUse[arg] == k && args.indexOf(arg) == j && ops[arg] != Primitive.SCALAR) {
                    free.push(registers[arg][0]);
                }
            }
        }
    }

    void run(double[][] arrays, int[] at, double[] scalars, int n) {
        for (int from = 0; from < n; from += STRIP) {
            int count = Math.min(STRIP, n - from);
            for (int k = 0; k < ops.length; k++) {
                double[][] r = registers[k];
                int index = indices[k];
                switch (ops[k]) {
                    case LOAD -> System.arraycopy(arrays[index], at[index] + from + displacements[k], r[0], 0, count);
                    case STORE -> System.arraycopy(r[1], 0, arrays[index], at[index] + from, count);
                    case SCALAR -> Arrays.fill(r[0], 0, from == 0 ? count : 0, scalars[index]);
                    case ADD -> add(r[0], r[1], r[2], count);
                    case SUBTRACT -> subtract(r[0], r[1], r[2], count);
                    case MULTIPLY -> multiply(r[0], r[1], r[2], count);
                    case DIVIDE -> divide(r[0], r[1], r[2], count);
                    case ABS -> abs(r[0], r[1], count);
                    case SQRT -> sqrt(r[0], r[1], count);
                    case IF_LESS -> ifLess(r[0], r[1], r[2], r[3], r[4], count);
                    case IF_EQUAL -> ifEqual(r[0], r[1], r[2], r[3], r[4], count);
                    default -> other(ops[k], r, index, count);
                }
            }
        }
    }

    // The usual operations have loops of their own, which the JIT compiler can put in vector lanes.
    // They are plain ones, since vector code is at its slowest in the first second, when they are wanted.

    private static void add(double[] out, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] + b[i];
        }
    }

    private static void subtract(double[] out, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] - b[i];
        }
    }

    private static void multiply(double[] out, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] * b[i];
        }
    }

    private static void divide(double[] out, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] / b[i];
        }
    }

    private static void abs(double[] out, double[] a, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.abs(a[i]);
        }
    }

    private static void sqrt(double[] out, double[] a, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.sqrt(a[i]);
        }
    }

    private static void ifLess(double[] out, double[] a, double[] b, double[] yes, double[] no, int n) {
        for (int i = 0; i < n; i++) {
            // By a mask, since a branch here is taken at random.
            long mask = a[i] < b[i] ? -1 : 0;
            out[i] = Double.longBitsToDouble(
                    (Double.doubleToRawLongBits(yes[i]) & mask) | (Double.doubleToRawLongBits(no[i]) & ~mask));
        }
    }

    private static void ifEqual(double[] out, double[] a, double[] b, double[] yes, double[] no, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] == b[i] ? yes[i] : no[i];
        }
    }

    private static void other(Primitive op, double[][] r, int shift, int n) {
        for (int i = 0; i < n; i++) {
            r[0][i] = op.apply(r[1][i], r[2][i], r[3][i], r[4][i], shift);
        }
    }
}
