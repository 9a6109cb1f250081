package org.kronflow.language;

import java.util.stream.Stream;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.compile.Call;
import org.kronflow.compile.Operand;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Tile;

/** The earlier values of one formula, for {@code past}. Each tile keeps its own, for as long as its delays reach back. */
final class History implements AgentStore {
    /** Values are kept this many times as long as the longest delay so far, which lets a delay grow. */
    private static final double SPARE = 2;

    /** One tile's samples, in a ring that grows until it is long enough. */
    private static final class Ring {
        double[] times = new double[4];
        double[][] values = new double[4][];
        int first;
        int count;
        double longest;
        boolean dropped;

        int slot(int k) {
            return (first + k) % times.length;
        }

        double[] push(double time, int numbers) {
            if (count == times.length) {
                Heap.require(8.0 * count * numbers, "the past");
                double[] moreTimes = new double[2 * count];
                double[][] moreValues = new double[2 * count][];
                for (int k = 0; k < count; k++) {
                    moreTimes[k] = times[slot(k)];
                    moreValues[k] = values[slot(k)];
                }
                times = moreTimes;
                values = moreValues;
                first = 0;
            }
            int slot = slot(count++);
            times[slot] = time;
            values[slot] = values[slot] == null ? new double[numbers] : values[slot];
            return values[slot];
        }

        /** The last sample at or before a time, or -1. */
        int find(double time) {
            int low = -1;
            for (int high = count; high - low > 1; ) {
                int middle = (low + high) / 2;
                if (times[slot(middle)] <= time) {
                    low = middle;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }

    /** Both take the value, the time and the delay. The first also records the value, at the start of a step. */
    final Call recording = Call.of("a record of the value, and a look at an earlier one", this::record);

    final Call reading = Call.of("a look at an earlier value", this::read);
    private final Domain domain;
    private final int width;
    private final Ring[] rings;

    History(Domain domain, int width) {
        this.domain = domain;
        this.width = width;
        rings = Stream.generate(Ring::new).limit(domain.tileCount()).toArray(Ring[]::new);
    }

    private void record(Tile tile, Operand out, Operand[] args) {
        Ring ring = rings[tile.index()];
        double now = args[1].data()[args[1].at(tile, 0)];
        ring.longest = Math.max(ring.longest, tile.maxAbs(args[2].field()));
        while (ring.count > 1 && ring.times[ring.slot(1)] < now - SPARE * ring.longest) {
            ring.first = ring.slot(1);
            ring.count--;
            ring.dropped = true;
        }
        if (ring.count == 0 || now > ring.times[ring.slot(ring.count - 1)]) {
            double[] sample = ring.push(now, width * tile.count());
            for (int c = 0; c < width; c++) {
                System.arraycopy(args[0].data(), args[0].at(tile, c), sample, c * tile.count(), tile.count());
            }
        }
        read(tile, out, args);
    }

    private void read(Tile tile, Operand out, Operand[] args) {
        Ring ring = rings[tile.index()];
        double now = args[1].data()[args[1].at(tile, 0)];
        double delay = Double.NaN;
        int before = -1;
        for (int lane = 0; lane < tile.count(); lane++) {
            if (args[2].data()[args[2].at(tile, 0) + lane] != delay) {
                delay = args[2].data()[args[2].at(tile, 0) + lane];
                before = ring.find(now - delay);
                if (!(delay >= 0) || (before < 0 && ring.dropped)) {
                    throw new InputException("past cannot look back by " + Text.number(delay)
                            + ": a delay must not be negative, nor jump to more than twice the longest so far");
                }
            }
            for (int c = 0; c < width; c++) {
                out.data()[out.at(tile, c) + lane] = between(
                        ring,
                        before,
                        c * tile.count() + lane,
                        now - delay,
                        now,
                        args[0].data()[args[0].at(tile, c) + lane]);
            }
        }
    }

    private static double between(Ring ring, int before, int at, double then, double now, double present) {
        if (before < 0) {
            return ring.count == 0 ? present : ring.values[ring.first][at];
        }
        boolean newest = before == ring.count - 1;
        double from = ring.times[ring.slot(before)];
        double to = newest ? now : ring.times[ring.slot(before + 1)];
        double old = ring.values[ring.slot(before)][at];
        return then == from
                ? old
                : old
                        + (then - from)
                                / (to - from)
                                * ((newest ? present : ring.values[ring.slot(before + 1)][at]) - old);
    }

    /** Each sample is its time and then its components. */
    @Override
    public int size(int agent) {
        return rings[domain.tileOf(agent)].count * (1 + width);
    }

    @Override
    public void save(int agent, double[] into, int at) {
        Tile tile = domain.tile(domain.tileOf(agent));
        Ring ring = rings[tile.index()];
        for (int k = 0; k < ring.count; k++) {
            into[at + k * (1 + width)] = ring.times[ring.slot(k)];
            for (int c = 0; c < width; c++) {
                into[at + k * (1 + width) + 1 + c] = ring.values[ring.slot(k)][c * tile.count() + agent - tile.from()];
            }
        }
    }

    /** The agents of a tile may come from tiles that had kept more or fewer samples, so those are matched from the newest back. */
    @Override
    public void restore(int agent, double[] from, int at, int size) {
        Tile tile = domain.tile(domain.tileOf(agent));
        Ring ring = rings[tile.index()];
        int count = size / (1 + width);
        if (count > ring.count) {
            Ring longer = new Ring();
            for (int k = 0; k < count; k++) {
                double[] sample = longer.push(from[at + k * (1 + width)], width * tile.count());
                if (k >= count - ring.count) {
                    System.arraycopy(ring.values[ring.slot(k - count + ring.count)], 0, sample, 0, sample.length);
                }
            }
            ring = longer;
            rings[tile.index()] = longer;
        }
        for (int k = 0; k < count; k++) {
            for (int c = 0; c < width; c++) {
                ring.values[ring.slot(ring.count - count + k)][c * tile.count() + agent - tile.from()] =
                        from[at + k * (1 + width) + 1 + c];
            }
        }
    }
}
