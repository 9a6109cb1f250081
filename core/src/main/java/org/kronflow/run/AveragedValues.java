package org.kronflow.run;

import org.kronflow.layout.Batch;
import org.kronflow.layout.Operators;
import org.kronflow.parallel.AgentStore;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileProx;

/** What the averaging methods average: the starts, or if none are given, each agent's own minimiser. */
public final class AveragedValues {
    private AveragedValues() {}

    /** Adds each agent's change of value to what the method conserves, so that its average follows an update. */
    public static void follow(Assembly now, Assembly before) {
        AgentStore conserved =
                now.ledger.stores().getOrDefault("mass", now.ledger.stores().get("x"));
        if (!now.averages || now.settings.moving() || conserved == null) {
            return;
        }
        Field fresh = of(now);
        Field old = of(before);
        double[] block = new double[fresh.width()];
        for (int place = 0; place < now.network.owned(); place++) {
            int agent = now.network.local(place);
            conserved.save(agent, block, 0);
            for (int c = 0; c < block.length; c++) {
                block[c] += fresh.get(agent, c) - old.get(before.network.local(place), c);
            }
            conserved.restore(agent, block, 0, block.length);
        }
    }

    public static Field of(Assembly assembly) {
        assembly.averages = true;
        Field x = assembly.layout.start();
        if (assembly.layout.problem().isAveraging()) {
            return x;
        }
        assembly.theory.notes.add(
                "this method only averages the agents' " + (assembly.traits.hasStart() ? "starts" : "own minimisers")
                        + ", which is the optimum only for equal quadratic costs");
        if (assembly.traits.hasStart()) {
            return x;
        }
        TileProx prox = assembly.layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        double step = 1e6 / assembly.traits.typicalCurvature();
        Field nearer = assembly.domain.scratch(x.width());
        assembly.domain.sweep(tile -> {
            prox.apply(tile, nearer, x, step);
            prox.apply(tile, x, nearer, step);
        });
        return x;
    }
}
