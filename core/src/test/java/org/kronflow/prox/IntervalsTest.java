package org.kronflow.prox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;

class IntervalsTest {
    private static Column drawn(Random random, int size) {
        return Column.of(random.ints(size, -3, 6).mapToDouble(k -> k / 2.0).toArray());
    }

    private static double[] project(Region region, double[] points) {
        double[] out = new double[points.length];
        region.projection(1, () -> false)
                .project(
                        new Lanes().view(out, 0, 1),
                        new Lanes().view(points, 0, 1),
                        new Span(0, k -> k).cover(0, points.length));
        return out;
    }

    @Test
    void aSetOnALineProjectsLikeItsGeneralForm() {
        Random random = new Random(1);
        double[] points = {-9, -1.2, 0, 0.3, 1.7, 9};
        int tried = 0;
        for (int trial = 0; trial < 3000; trial++) {
            Region region = new Region(
                    1,
                    points.length,
                    random.nextInt(3) == 0 ? drawn(random, 1) : null,
                    random.nextInt(3) == 0 ? drawn(random, 1) : null,
                    random.nextInt(3) == 0 ? new Region.Round(drawn(random, 1), drawn(random, 1)) : null,
                    random.nextInt(2) == 0 ? new Region.Faces(drawn(random, 2), drawn(random, 2)) : null,
                    random.nextInt(6) == 0 ? new Region.Faces(drawn(random, 1), drawn(random, 1)) : null,
                    random.nextInt(6) == 0 ? drawn(random, 1) : null,
                    random.nextInt(3) == 0 ? new Region.Round(drawn(random, 1), drawn(random, 1)) : null);
            if (!region.isBox() && region.firstEmpty(() -> false) < 0) {
                tried++;
                assertTrue(region.simplified().isBox());
                assertArrayEquals(
                        project(region, points), project(region.simplified(), points), 1e-7, "trial " + trial);
            }
        }
        assertTrue(tried > 500);
    }
}
