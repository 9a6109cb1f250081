package org.kronflow.integrate;

import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.kernel.Dense;
import org.kronflow.network.Network;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Estimates how fast a flow's fastest mode is, for a method that brings no theory of its own. */
public final class Stiffness {
    private static final int ITERATIONS = 24;
    private static final double NUDGE = 1e-6;

    private final Network network;
    private final List<Store> direction;
    private final Routine apply;
    private final Totals totals;
    private final Sweep measure;
    private final Sweep scatter;
    private double reach;
    private double size;
    private double time;

    public Stiffness(Flow flow, Network network) {
        this.network = network;
        Domain domain = network.domain();
        Signals s = flow.signals();
        s.nextStep();
        direction = flow.state().stream()
                .map(part -> Store.of("", part.holder(), part.width(), domain))
                .toList();
        Signal now = s.input(() -> time);
        Signal scale = s.input(() -> reach);
        List<Signal> here = flow.smoothRates(flow.state().stream().map(s::read).toList(), now);
        List<Signal> near = flow.smoothRates(
                IntStream.range(0, direction.size())
                        .mapToObj(k -> s.add(s.read(flow.state().get(k)), s.multiply(scale, s.read(direction.get(k)))))
                        .toList(),
                now);
        Routine.Plan plan = new Routine.Plan(s, network);
        for (int k = 0; k < direction.size(); k++) {
            plan.set(direction.get(k), s.subtract(near.get(k), here.get(k)));
        }
        apply = plan.compile();
        totals = new Totals(domain, 0, 2);
        measure = tile -> {
            for (int k = 0; k < direction.size(); k++) {
                totals.raise(tile, 0, largest(tile, direction.get(k)));
                totals.raise(tile, 1, largest(tile, flow.state().get(k)));
            }
        };
        scatter = this::scatter;
    }

    private void scatter(Tile tile) {
        for (int k = 0; k < direction.size(); k++) {
            for (int i = tile.from(); i < tile.to(); i++) {
                Store part = direction.get(k);
                for (int j = 0; j < (part.holder().isOnEdges() ? network.degree(i) : 1); j++) {
                    int at = part.holder().isOnEdges() ? network.arcOrder().position(network.start(i) + j) : i;
                    for (int c = 0; c < part.width(); c++) {
                        part.field()
                                .set(
                                        at,
                                        c,
                                        Hashing.uniform(Hashing.mix(k, c + (long) j * part.width()), network.id(i))
                                                - 0.5);
                    }
                }
            }
        }
    }

    private double largest(Tile tile, Store part) {
        if (!part.holder().isOnEdges()) {
            return tile.maxAbs(part.field());
        }
        double most = 0;
        int first = network.start(tile.from());
        for (int c = 0; c < part.width(); c++) {
            most = Math.max(
                    most,
                    Dense.maxAbs(part.field().data(), part.field().index(first, c), network.start(tile.to()) - first));
        }
        return most;
    }

    private double length() {
        network.domain().sweep(measure);
        totals.collect();
        size = totals.max(1);
        return totals.max(0);
    }

    /** The spectral radius of the rates' Jacobian by power iteration. It uses maxima only, so ranks change no bit. */
    public double radius(double now) {
        time = now;
        network.domain().sweep(scatter);
        double length = length();
        double nudge = NUDGE * (size > 0 ? size : 1);
        double growth = 0;
        for (int k = 0; k < ITERATIONS && length > 0; k++) {
            reach = nudge / length;
            apply.run();
            length = length();
            // The mean over the later half rides out the swing of a complex pair.
            growth += k < ITERATIONS / 2 ? 0 : StrictMath.log(length / nudge);
        }
        return length > 0 ? StrictMath.exp(growth / (ITERATIONS / 2.0)) : 0;
    }
}
