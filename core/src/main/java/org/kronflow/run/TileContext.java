package org.kronflow.run;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Context;
import org.kronflow.formula.RowSampler;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Operators;
import org.kronflow.network.Channels;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/** What a method written in Java sees. Loops do not check their bounds, so each call checks its fields once. */
public record TileContext(Assembly assembly) implements Context {
    private int width() {
        return assembly.layout.width();
    }

    @Override
    public Field state() {
        return state(width());
    }

    @Override
    public Field state(int width) {
        if (width < 1) {
            throw new IllegalArgumentException("a field needs at least one component, not " + width);
        }
        return assembly.remember("state", assembly.domain.field(width));
    }

    @Override
    public Field start() {
        return assembly.remember("state", assembly.layout.start());
    }

    @Override
    public Field buffer() {
        return assembly.domain.field(width());
    }

    @Override
    public Field scratch() {
        return assembly.domain.scratch(width());
    }

    @Override
    public Field demand() {
        return assembly.demand();
    }

    @Override
    public Link laplacian() {
        return link(Channels.Weighting.GIVEN);
    }

    @Override
    public Link mixing() {
        return link(Channels.Weighting.MIXING);
    }

    private Link link(Channels.Weighting weighting) {
        int shared = assembly.layout.shared();
        Link link = assembly.channels.link(shared, weighting);
        return new Link() {
            private @Nullable Field offered;
            private long sweeps;

            @Override
            public void send(Field x) {
                if (assembly.domain.isSweeping()) {
                    throw new IllegalStateException("send between sweeps, not inside one");
                }
                if (offered != null && !offered.equals(x) && sweeps == assembly.domain.sweeps()) {
                    throw new IllegalStateException("a link carries one field at a time; ask for a second link");
                }
                if (!x.isWhole()) {
                    throw new IllegalArgumentException("a scratch field cannot be sent; use a buffer");
                }
                link.send(x.require(shared));
                offered = x;
                sweeps = assembly.domain.sweeps();
            }

            @Override
            public void laplacian(Tile tile, Field out) {
                if (offered == null) {
                    throw new IllegalStateException("nothing was sent on this link");
                }
                link.laplacian(tile, out.require(shared));
            }
        };
    }

    @Override
    public TileMap gradient() {
        return gradient(Batch.Part.WHOLE);
    }

    @Override
    public TileMap smoothGradient() {
        return gradient(Batch.Part.SMOOTH);
    }

    private TileMap gradient(Batch.Part part) {
        assembly.drawsRows = true;
        RowSampler sampler =
                new RowSampler(assembly.settings.batch(), assembly.settings.seed(), assembly.domain.workers());
        Batched gradient = assembly.settings.batch() > 0
                ? assembly.layout.operators().sampledGradient(part, sampler)
                : assembly.layout.operators().gradient(part);
        return (tile, out, x) -> {
            sampler.enter(tile.worker(), round() + 1);
            count(tile, 1, 0);
            gradient.apply(tile, out.require(width()), x.require(width()));
        };
    }

    /** Every agent does what the first tile does, so only that tile counts. */
    private void count(Tile tile, int gradients, int solves) {
        if (tile.index() == 0) {
            assembly.work.add(gradients, solves);
        }
    }

    @Override
    public TileProx proxOfRest() {
        return prox(Batch.Part.KINKS, 0);
    }

    @Override
    public TileProx prox() {
        return prox(Batch.Part.WHOLE, 1);
    }

    private TileProx prox(Batch.Part part, int solves) {
        Batched prox = assembly.warm(assembly.layout.operators().prox(part, true, Operators.Accuracy.WARM));
        return new TileProx() {
            @Override
            public void apply(Tile tile, Field out, Field v, double step) {
                count(tile, 0, solves);
                prox.apply(tile, out.require(width()), v.require(width()), step);
            }

            @Override
            public void apply(Tile tile, Field out, Field v, Field steps) {
                count(tile, 0, solves);
                prox.apply(tile, out.require(width()), v.require(width()), steps);
            }
        };
    }

    @Override
    public double curvature(Field x) {
        return Gauge.ofCost(assembly).curvature(x.require(width()));
    }

    @Override
    public double parameter(String key, double fallback) {
        return assembly.parameters.positive(key, fallback);
    }

    @Override
    public long round() {
        return assembly.channels.steps();
    }

    @Override
    public void sweep(Sweep work) {
        if (assembly.domain.isSweeping()) {
            throw new IllegalStateException("a sweep cannot start inside another");
        }
        assembly.domain.sweep(work);
    }
}
