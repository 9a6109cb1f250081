package org.kronflow.verdict;

import java.util.List;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;

/** The answer that a problem gives for itself. */
final class KnownSolution {
    /** The larger of 1 and the solution's root mean square norm. */
    final double scale;

    private final Layout layout;
    private final Field points;
    /** 1 on each agent's own components, and 0 on padding and bookings. */
    private final Field counted;

    private final Totals totals;
    private final Sweep add;
    private Field answer;

    KnownSolution(Layout layout, List<double[]> given) {
        this.layout = layout;
        Domain domain = layout.domain();
        points = domain.field(layout.width());
        counted = domain.field(layout.width());
        for (int agent = 0; agent < domain.owned(); agent++) {
            int id = layout.network().id(agent);
            double[] point = given.get(given.size() == 1 ? 0 : id);
            for (int c = layout.problem().dimension(id) - 1; c >= 0; c--) {
                points.set(agent, layout.place(agent, c), point[c % point.length]);
                counted.set(agent, layout.place(agent, c), 1);
            }
        }
        totals = new Totals(domain, 1, 0);
        Field apart = domain.scratch(layout.width());
        answer = domain.constant(new double[layout.width()]);
        add = tile -> {
            tile.combine(apart, 1, answer, -1, points);
            tile.multiply(apart, apart, counted);
            totals.add(tile, 0, tile.dot(apart, apart));
        };
        scale = Math.max(1, distance(answer));
    }

    /** The root mean square over the agents. */
    double distance(Field x) {
        answer = x;
        layout.domain().sweep(add);
        totals.collect();
        return Math.sqrt(totals.sum(0) / layout.problem().agents());
    }
}
