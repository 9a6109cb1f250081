package org.kronflow.batch;

import org.jspecify.annotations.Nullable;

/** A window on one block per lane. Component k of successive lanes is contiguous in {@link #data} from {@link #at}. */
public final class Lanes {
    private double[] data = new double[0];
    private int base;
    private int stride;
    private int @Nullable [] order;

    /** An empty window, until {@link #view} points it somewhere. */
    public Lanes() {}

    public Lanes view(double[] data, int base, int stride) {
        return view(data, base, stride, null);
    }

    /** As {@link #view(double[], int, int)}, with component k stored in place {@code order[k]}. */
    public Lanes view(double[] data, int base, int stride, int @Nullable [] order) {
        this.data = data;
        this.base = base;
        this.stride = stride;
        this.order = order;
        return this;
    }

    public double[] data() {
        return data;
    }

    public int at(int component) {
        return base + (order == null ? component : order[component]) * stride;
    }

    public double get(int component, int lane) {
        return data[at(component) + lane];
    }

    public void set(int component, int lane, double value) {
        data[at(component) + lane] = value;
    }

    public void copyFrom(Lanes source, int components, int lanes) {
        for (int k = 0; k < components; k++) {
            System.arraycopy(source.data, source.at(k), data, at(k), lanes);
        }
    }
}
