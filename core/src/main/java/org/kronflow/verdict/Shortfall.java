package org.kronflow.verdict;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Balance;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;

/**
 * Says which resources an infeasible problem with a usage lacks. It finds the point of the agents' own sets whose total
 * is nearest to the demand, with the resources that must balance exactly served first.
 */
public final class Shortfall {
    private static final int ROUNDS = 40;
    private static final int STEPS = 100;

    private Shortfall() {}

    /** Null if the agents' own limits are at fault, or the search does not settle. */
    public static @Nullable Verdict of(Layout layout, Field demand) {
        return search(layout, demand, STEPS, false);
    }

    /** Null unless a plane parts the demand from all that the agents can use. One that is met costs only so many sweeps. */
    public static @Nullable Verdict proved(Layout layout, Field demand, int steps) {
        return search(layout, demand, Math.min(STEPS, steps), true);
    }

    private static @Nullable Verdict search(Layout layout, Field demand, int steps, boolean mustProve) {
        int n = layout.shared();
        Domain domain = layout.domain();
        TileMap restriction = layout.operators().restriction();
        IslandMeans means = new IslandMeans(layout, n);
        Field point = layout.start();
        Field ahead = layout.start();
        Field next = domain.scratch(layout.width());
        Field pull = domain.constant(new double[layout.width()]);
        double[] excess = new double[n];
        double[] owed = new double[n];
        double change = Double.POSITIVE_INFINITY;
        for (int round = 0;
                round < ROUNDS
                        && change > 1e-7 * Dense.maxAbs(excess, 0, n)
                        && means.islands() == 1
                        && !domain.isInterrupted();
                round++) {
            for (int step = 0; step < steps; step++) {
                meanExcess(domain, means, ahead, demand, next);
                domain.setConstant(
                        pull,
                        IntStream.range(0, layout.width())
                                .mapToDouble(c -> c < n ? means.mean(0, c) + owed[c] : 0)
                                .toArray());
                double momentum = step / (step + 3.0);
                domain.sweep(tile -> {
                    tile.combine(ahead, 1, ahead, -1, pull);
                    restriction.apply(tile, next, ahead);
                    tile.combine(ahead, 1 + momentum, next, -momentum, point);
                    tile.copy(point, next);
                });
            }
            meanExcess(domain, means, point, demand, next);
            change = 0;
            for (int c = 0; c < n; c++) {
                change = Math.max(change, Math.abs(means.mean(0, c) - excess[c]));
                excess[c] = means.mean(0, c);
                owed[c] += layout.problem().balance(c) == Balance.EQUAL ? excess[c] : 0;
            }
            if (mustProve && round == 0 && !parts(layout, demand, point, excess)) {
                return null;
            }
        }
        double most = Dense.maxAbs(excess, 0, n);
        return change <= 1e-3 * most && most > 1e-7 * layout.traits().startScale()
                ? describe(excess, most, layout.problem().agents(), point)
                : null;
    }

    /** Whether the agents' total stays beyond the demand in this direction, however far they move against it. */
    private static boolean parts(Layout layout, Field demand, Field point, double[] direction) {
        int n = direction.length;
        double scale = layout.traits().startScale();
        double most = Dense.maxAbs(direction, 0, n);
        if (!(most > 1e-7 * scale)) {
            return false;
        }
        double[] normal = new double[layout.width()];
        for (int c = 0; c < n; c++) {
            Balance balance = layout.problem().balance(c);
            normal[c] = balance == (direction[c] > 0 ? Balance.AT_LEAST : Balance.AT_MOST) ? 0 : direction[c] / most;
        }
        Domain domain = layout.domain();
        TileMap restriction = layout.operators().restriction();
        IslandMeans means = new IslandMeans(layout, n);
        Field away = domain.constant(normal);
        Field far = domain.scratch(layout.width());
        Field least = domain.scratch(layout.width());
        domain.sweep(tile -> {
            tile.combine(far, 1, point, -1e9 * scale, away);
            restriction.apply(tile, least, far);
            tile.combine(least, 1, least, -1, demand);
            means.add(tile, least);
        });
        means.collect();
        return IntStream.range(0, n)
                        .mapToDouble(c -> normal[c] * means.mean(0, c))
                        .sum()
                > Math.max(0.1 * most, 1e-5 * scale);
    }

    private static void meanExcess(Domain domain, IslandMeans means, Field point, Field demand, Field room) {
        domain.sweep(tile -> {
            tile.combine(room, 1, point, -1, demand);
            means.add(tile, room);
        });
        means.collect();
    }

    private static Verdict describe(double[] excess, double most, int agents, Field point) {
        List<Integer> lacking = IntStream.range(0, excess.length)
                .filter(c -> Math.abs(excess[c]) > 1e-3 * most)
                .boxed()
                .sorted(Comparator.comparingDouble(c -> -Math.abs(excess[c])))
                .toList();
        String message = lacking.stream()
                .limit(10)
                .map(c -> "for resource " + c + ", usage stays " + (excess[c] > 0 ? "above" : "below")
                        + " the demand: a shortfall of " + Text.number(Math.abs(excess[c]) * agents))
                .collect(Collectors.joining("; "));
        return Verdict.infeasible(message, point, Map.of("resource", lacking.getFirst(), "shortfall", most * agents));
    }
}
