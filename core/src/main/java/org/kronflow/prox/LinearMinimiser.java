package org.kronflow.prox;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.stream.Stream;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;

/** The point s of a simple set with the least g·s. Of equal corners it takes the first, and for a zero slope a central point. */
public record LinearMinimiser(Region region) implements BatchProx {
    public static boolean covers(Region region) {
        return region.isBox()
                ? Double.isFinite(
                        region.lowerBounds().min() + region.upperBounds().max())
                : !region.bounded()
                        && region.inequalities() == null
                        && region.equalities() == null
                        && Stream.of(region.ball(), region.l1Ball(), region.simplex())
                                        .filter(Objects::nonNull)
                                        .count()
                                == 1;
    }

    @Override
    public void apply(Lanes out, Lanes slope, Lanes unused, Span span) {
        Column simplex = region.simplex();
        Region.Round round = region.ball() != null ? region.ball() : region.l1Ball();
        for (int lane = 0; lane < span.count(); lane++) {
            int agent = span.first() + lane;
            int best = 0;
            double squares = 0;
            for (int c = 0; c < region.dimension(); c++) {
                double g = slope.get(c, lane);
                best = (simplex != null ? g < slope.get(best, lane) : Math.abs(g) > Math.abs(slope.get(best, lane)))
                        ? c
                        : best;
                squares += g * g;
            }
            for (int c = 0; c < region.dimension(); c++) {
                double g = slope.get(c, lane);
                if (simplex != null) {
                    out.set(c, lane, c == best ? simplex.get(agent, 0) : 0);
                } else if (round != null) {
                    double direction = region.ball() == null
                            ? (c == best ? Math.signum(g) : 0)
                            : squares == 0 ? 0 : g / Math.sqrt(squares);
                    out.set(
                            c,
                            lane,
                            round.centre().get(agent, c) - round.radius().get(agent, 0) * direction);
                } else {
                    double lower = requireNonNull(region.lower()).get(agent, c);
                    double upper = requireNonNull(region.upper()).get(agent, c);
                    out.set(c, lane, g > 0 ? lower : g < 0 ? upper : (lower + upper) / 2);
                }
            }
        }
    }
}
