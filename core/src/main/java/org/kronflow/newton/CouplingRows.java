package org.kronflow.newton;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.PowerSystem;
import org.kronflow.tile.Field;

/**
 * The linear rows that tie the agents of an allocation together: each island's balance, or a grid's equations and the
 * limits of its lines. A row is at most its weight, and an equality is two opposite rows.
 */
final class CouplingRows {
    final RowList rows = new RowList();
    /** The variables that belong to no agent: a grid's flows and angles. */
    final int variables;
    /** For each row that limits a line, that line among those in service. */
    final Map<Integer, Integer> lines = new HashMap<>();

    /** {@code first} gives where each agent's point lies, and the coupling's own variables lie from {@code free} on. */
    CouplingRows(Layout layout, int[] first, int free) {
        if (layout.problem().lines().isPresent()) {
            PowerSystem grid = new PowerSystem(layout, layout.demand());
            variables = grid.unknowns - grid.agents;
            addGrid(grid, j -> j < grid.agents ? first[j] : free + j - grid.agents);
        } else {
            variables = 0;
            if (layout.coupling() == Coupling.BALANCE) {
                addBalances(layout, first);
            }
        }
    }

    /** Balance k, of resource {@code k % n} on island {@code k / n}, is rows 2 k and 2 k + 1. */
    private void addBalances(Layout layout, int[] first) {
        int n = layout.shared();
        IslandMeans demands = new IslandMeans(layout, n);
        Field demand = layout.demand();
        layout.domain().sweep(tile -> demands.add(tile, demand));
        demands.collect();
        Map<Integer, List<Integer>> islands =
                IntStream.range(0, first.length).boxed().collect(Collectors.groupingBy(layout.components()::label));
        for (int k = 0; k < demands.islands() * n; k++) {
            for (int sign : new int[] {1, -1}) {
                for (int agent : requireNonNull(islands.get(k / n))) {
                    rows.put(first[agent] + k % n, sign);
                }
                rows.endRow(0, sign * demands.mean(k / n, k % n) * demands.size(k / n));
            }
        }
    }

    private void addGrid(PowerSystem grid, IntUnaryOperator place) {
        for (int i = 0; i < grid.target.length; i++) {
            for (int sign : new int[] {1, -1}) {
                for (int p = grid.rows.start(i); p < grid.rows.start(i + 1); p++) {
                    rows.put(place.applyAsInt(grid.rows.column(p)), sign * grid.rows.value(p));
                }
                rows.endRow(0, sign * grid.target[i]);
            }
        }
        for (int j = grid.flow(0); j < grid.unknowns; j++) {
            for (int sign : new int[] {1, -1}) {
                double limit = sign * (sign > 0 ? grid.upper : grid.lower)[j];
                if (Double.isFinite(limit)) {
                    if (j < grid.angle(0)) {
                        lines.put(rows.count, j - grid.flow(0));
                    }
                    rows.put(place.applyAsInt(j), sign);
                    rows.endRow(0, limit);
                }
            }
        }
    }
}
