package org.kronflow.solve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.parallel.Totals;
import org.kronflow.problem.Dataset;
import org.kronflow.tile.Field;

/** Measures the state at the last assessment against what lies outside the run. Every rank must ask. */
final class Scorer {
    private final Engine engine;
    private final Layout layout;

    private final IslandMeans means;
    private final Batched value;
    private final Totals totals;
    private final Field point;
    private final Field cost;
    private final Map<Dataset, Classifier> classifiers = new HashMap<>();

    Scorer(Engine engine, Layout layout) {
        this.engine = engine;
        this.layout = layout;

        means = new IslandMeans(layout, layout.shared());
        value = layout.goal() == Goal.FEASIBLE_POINT
                ? layout.operators().violation(true)
                : layout.operators().value(Batch.Part.WHOLE);
        totals = new Totals(layout.domain(), 1, 0);
        point = layout.domain().scratch(layout.width());
        cost = layout.domain().scratch(1);
    }

    private Field average() {
        Field answer = engine.candidate.answer();
        layout.domain().sweep(tile -> means.add(tile, answer));
        means.collect();
        return answer;
    }

    /** Where the problem changes with time, the optimum of the present instant stands in for the reference. */
    Scores against(Reference given) {
        Reference reference = engine.isMoving()
                ? Reference.of(
                        layout.problem(), engine.assembly.scored == null ? engine.options : engine.options.alone())
                : given;
        if (!reference.usable()) {
            return new Scores(Double.NaN, Double.NaN);
        }
        double optimum = reference.result().objective();
        double total = engine.assembly.family.scoredCost(
                engine.assessment().objective,
                this::costAtMean,
                layout.problem().agents());
        Field answer = engine.candidate.answer();
        Network network = layout.network();
        double squares = 0;
        for (int place = 0; place < network.owned(); place++) {
            double[] best = reference.result().x(network.partition().agent(place));
            for (int c = 0; c < best.length; c++) {
                squares +=
                        Math.pow(answer.get(network.local(place), layout.place(network.local(place), c)) - best[c], 2);
            }
        }
        return new Scores(
                (total - optimum) / Reference.scale(optimum),
                Math.sqrt(
                        layout.domain().sumOverRanks(squares) / layout.problem().agents()));
    }

    double costAtMean() {
        Field answer = average();
        Field shared = point.slice(0, layout.shared());
        layout.domain().sweep(tile -> {
            tile.copy(point, answer);
            tile.copy(shared, means.field());
            value.apply(tile, cost, point);
            totals.add(tile, 0, tile.sum(cost, 0));
        });
        totals.collect();
        return totals.sum(0);
    }

    Classifier classifier(Dataset test) {
        return classifiers.computeIfAbsent(test, _ -> new Classifier(layout.problem(), test));
    }

    double accuracy(Dataset test) {
        average();
        List<Integer> shared = layout.problem().groups().getFirst().shared();
        double[] x = new double[layout.width()];
        for (int k = 0; k < Math.min(layout.shared(), shared.size()); k++) {
            x[shared.get(k)] = means.mean(0, k);
        }
        return classifier(test).accuracy(c -> c < x.length ? x[c] : 0);
    }
}
