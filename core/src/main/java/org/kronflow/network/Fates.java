package org.kronflow.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.kernel.Chances;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/**
 * What befalls the messages of one link. Each fate is a hash of the seed, the post and the two agents, so none needs
 * remembering. The first post always arrives at once, so that there is a last message to fall back on.
 */
final class Fates {
    /** Stands for the age of a message when none has come. */
    static final int NONE = -1;

    private final Network network;
    private final Channels channels;
    private final Impairments faults;
    private final Disruptions more;
    private final long key;
    private final long[] ends;
    private final double[][] noise;
    private final double[] posts;

    /** How likely an arc is to draw its fate afresh at a post, rather than keep its last. */
    private final double renewal;

    boolean compresses = true;

    private long postKey;

    /** No message has more than {@code longest} numbers. */
    Fates(Network network, Channels channels, double[] posts, long key, int longest) {
        this.network = network;
        this.channels = channels;
        this.posts = posts;
        this.key = key;
        faults = channels.faults().impairments();
        more = channels.faults().disruptions();
        ends = channels.arcEnds();
        noise = new double[faults.noise() > 0 ? longest : 0][network.arcs()];
        renewal = more.burst() == 0 ? 1 : 1 / (more.burst() * channels.postsPerStep() * (1 - faults.loss()));
        if (more.burst() > 0 && (faults.loss() == 0 || renewal > 1 + 1e-9)) {
            throw new InputException(
                    faults.loss() == 0
                            ? "bursts need a loss"
                            : "at this loss, even independent losses come in bursts of "
                                    + Text.number(1 / (1 - faults.loss())) + " rounds; ask for at least that");
        }
    }

    /** Begins a post, and returns its number from 0. */
    long post() {
        postKey = Hashing.mix(key, (long) posts[0]);
        for (int k = 0; k < noise.length; k++) {
            channels.noise.draw(noise[k], postKey, k + 1L);
        }
        return (long) posts[0]++;
    }

    long posts() {
        return (long) posts[0];
    }

    /** For what a sender draws in this post. */
    long keyOf(long sender) {
        return Hashing.mix(~postKey, sender);
    }

    /** Each arc's two agents, the receiver in the upper half. */
    long[] ends() {
        return ends;
    }

    /** How many posts are in flight at once. */
    int depth() {
        return 1 + (faults.delay() + more.extraDelay()) * channels.postsPerStep();
    }

    /** The place in a ring of posts of the one that is so many posts old. */
    int slot(int age) {
        return Math.floorMod(posts() - 1 - age, depth());
    }

    int leastAge() {
        return faults.delay() * channels.postsPerStep();
    }

    /** Whether an arc can be left without a message. */
    boolean canWithhold() {
        return faults.loss() > 0 || faults.activation() < 1 || more.linkFailure() > 0 || more.extraDelay() > 0;
    }

    /** Where there are only losses: for at most 64 arcs, a bit that is set if the next post's message will not arrive. */
    long lostNext(int from, int count) {
        return Chances.below(Hashing.mix(key, posts()), ends, from, count, faults.loss());
    }

    /** Writes, for a run of arcs, the age of the message that lands now, or {@link #NONE}. */
    void ages(int[] into, int at, int firstArc, int arcs) {
        Arrays.fill(into, at, at + arcs, leastAge());
        for (int k = 0; k < arcs && posts() > 1 && canWithhold(); k += Long.SIZE) {
            int first = firstArc + k;
            int count = Math.min(Long.SIZE, arcs - k);
            long all = -1L >>> -count;
            long waiting =
                    all & ~channels.outages.down(first, count) & ~channels.outages.silent(first, count, faults.delay());
            long landed = 0;
            // From the newest post back: the first that has come decides, and it is news only if it came just now.
            for (int late = 0; late <= more.extraDelay(); late++) {
                long post = posts() - 1 - (long) late * channels.postsPerStep();
                long come = delayedAtMost(late, post, first, waiting);
                come &= ~lost(post, first, count, come);
                long news = late == 0 ? come : come & ~delayedAtMost(late - 1, post, first, come);
                if (late > 0) {
                    mark(into, at + k, news, leastAge() + late * channels.postsPerStep());
                }
                landed |= news;
                waiting &= ~come;
            }
            mark(into, at + k, all & ~landed, NONE);
        }
    }

    private static void mark(int[] into, int at, long arcs, int age) {
        for (long bits = arcs; bits != 0; bits &= bits - 1) {
            into[at + Long.numberOfTrailingZeros(bits)] = age;
        }
    }

    /** Of the arcs whose bits are set, those on which a post takes at most so many steps beyond the least delay. */
    private long delayedAtMost(int late, long post, int first, long arcs) {
        return late == more.extraDelay()
                ? arcs
                : drawBelow(post, -2, (late + 1.0) / (more.extraDelay() + 1), first, arcs);
    }

    /** Of the arcs whose bits are set, those that lose a post. In a burst an arc keeps the fate that it last drew. */
    private long lost(long post, int first, int count, long arcs) {
        if (faults.loss() == 0) {
            return 0;
        }
        if (renewal >= 1) {
            return arcs & Chances.below(Hashing.mix(key, post), ends, first, count, faults.loss());
        }
        long lost = 0;
        long undecided = arcs;
        for (long drawn = post; undecided != 0; drawn--) {
            long renewed = drawn > 0 ? drawBelow(drawn, -3, renewal, first, undecided) : undecided;
            lost |= drawBelow(drawn, 0, faults.loss(), first, renewed);
            undecided &= ~renewed;
        }
        return lost;
    }

    /** Of the arcs whose bits are set, those whose uniform number with this index, in a post, is below the chance. */
    private long drawBelow(long post, int index, double chance, int first, long arcs) {
        long keyThen = Hashing.mix(key, post);
        long threshold = Chances.threshold(chance);
        long below = 0;
        for (long bits = arcs; bits != 0; bits &= bits - 1) {
            int k = Long.numberOfTrailingZeros(bits);
            below |= Chances.bit(Hashing.mix(Hashing.mix(keyThen, ends[first + k]), index), threshold) << k;
        }
        return below;
    }

    /** Null if blocks are sent as they are. */
    @Nullable
    Compressor compressor(int longest) {
        return !compresses || more.compression().equals(Compression.NONE)
                ? null
                : new Compressor(more.compression(), network.domain().workers(), longest);
    }

    /** Rounds numbers as they travel. */
    void quantize(double[] numbers, int from, int to) {
        double step = faults.quantize();
        for (int k = step > 0 ? from : to; k < to; k++) {
            numbers[k] = step * Math.rint(numbers[k] / step);
        }
    }

    /** Adds an arc's noise to the message that has just landed on it. */
    void blur(double[] heard, int at, int length, int arc) {
        for (int k = 0; k < Math.min(length, noise.length); k++) {
            heard[at + k] += faults.noise() * noise[k][arc];
        }
    }
}
