package org.kronflow.io.text;

import java.util.Arrays;
import org.kronflow.Heap;

/** A growing array of doubles. */
public final class Doubles {
    private double[] values = new double[16];
    private int size;

    public Doubles() {}

    public void add(double value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, Heap.length(1.5 * size, "the input"));
        }
        values[size++] = value;
    }

    public int size() {
        return size;
    }

    public double get(int index) {
        return values[index];
    }

    public double[] toArray() {
        return Arrays.copyOf(values, size);
    }
}
