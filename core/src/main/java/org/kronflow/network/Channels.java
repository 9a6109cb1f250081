package org.kronflow.network;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.graph.Topology;
import org.kronflow.graph.Varying;
import org.kronflow.graph.Weights;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Link;

/** Makes a run's links and mailboxes, and knows the network's present: its step, time, phase and traffic. */
public final class Channels {
    /** Which weights a link uses. All but the last honour direction and time. */
    public enum Weighting {
        GIVEN,
        UNIT,
        MIXING,
        UNION
    }

    /** Stands for the bits of a link whose messages the method counts itself. */
    public static final double UNCOUNTED = -1;

    private final Network network;
    private final Topology topology;
    private final Ledger ledger;
    private final Faults faults;
    final ArcNoise noise;
    final Outages outages;
    private final long seed;
    private final Map<Weighting, ArcWeights[]> weights = new EnumMap<>(Weighting.class);
    private final Map<Weighting, Laplacian[]> laplacians = new EnumMap<>(Weighting.class);
    private final double[] steps;
    private final double[] messages;
    private int phase;
    private double time;
    private int postsPerStep = 1;
    private int links;
    private final Set<Integer> compressedBySender = new HashSet<>();
    private long @Nullable [] arcEnds;
    private int @Nullable [] receivers;

    private final double[] bits;
    private long ahead;
    private final Weights mixing;

    public Channels(Network network, Ledger ledger, Faults faults, Weights mixing, ArcNoise noise, long seed) {
        this.noise = noise;
        this.mixing = mixing;
        this.network = network;
        this.ledger = ledger;
        this.faults = faults;
        this.seed = seed;
        outages = new Outages(this, faults, seed);
        topology = network.partition().topology();
        steps = ledger.numbers("steps", 1);
        messages = ledger.numbers("messages", 1);
        bits = ledger.numbers(Ledger.BITS, 1);
    }

    public ArcWeights[] weights(Weighting weighting) {
        ArcWeights[] known = weights.get(weighting);
        if (known != null) {
            return known;
        }
        Stream<ArcWeights> phases = switch (weighting) {
            case UNION -> Stream.of(ArcWeights.unit(network));
            case MIXING ->
                IntStream.range(0, topology.phases().size())
                        .mapToObj(p -> MixingWeights.of(
                                network,
                                mixing,
                                weights(Weighting.UNIT)[p],
                                topology.phases().get(p)));
            default ->
                topology.phases().stream().map(graph -> ArcWeights.of(network, graph, weighting == Weighting.GIVEN));
        };
        ArcWeights[] made = phases.toArray(ArcWeights[]::new);
        weights.put(weighting, made);
        return made;
    }

    public Laplacian[] laplacians(Weighting weighting) {
        return laplacians.computeIfAbsent(
                weighting,
                _ -> Arrays.stream(weights(weighting))
                        .map(phase -> new Laplacian(network, phase))
                        .toArray(Laplacian[]::new));
    }

    /** A bound on the Laplacian's eigenvalues in every phase. */
    public double spectralBound(Weighting weighting) {
        double bound = 0;
        for (ArcWeights each : weights(weighting)) {
            bound = Math.max(bound, each.spectralBound());
        }
        return bound;
    }

    public Link link(int width, Weighting weighting) {
        return isDirect(weighting)
                ? direct(width, weighting, counter(weighting, bitsOf(width)))
                : arcLink(width, weighting, ++links, bitsOf(width));
    }

    /** A link that is not {@link #isDirect}, for a caller that reads each post once. Its number seeds its faults. */
    public Link indirect(int width, Weighting weighting, int number, double bitsEach) {
        if (!varies(weighting) && faults.dependOnSenderAlone()) {
            SenderLink link = new SenderLink(
                    network, this, laplacians(weighting), width, counter(weighting, bitsEach), fates(number, width));
            link.register(ledger, "link " + number);
            return link;
        }
        if (varies(weighting) || !faults.areOnlyLosses()) {
            return arcLink(width, weighting, number, bitsEach);
        }
        LossyLink link = new LossyLink(
                network, this, laplacians(weighting), width, counter(weighting, bitsEach), fates(number, width));
        link.register(ledger, "link " + number);
        return link;
    }

    /** Whether neighbours can read a sent field itself, through weights that keep still. */
    public boolean isDirect(Weighting weighting) {
        return !impaired() && !varies(weighting);
    }

    private boolean varies(Weighting weighting) {
        return topology instanceof Varying && weighting == Weighting.GIVEN;
    }

    /** Counts one message on every arc of the present phase. */
    public Runnable counter(Weighting weighting, double bitsEach) {
        ArcWeights[] phases = weights(weighting);
        return bitsEach == UNCOUNTED ? () -> {} : () -> count(phases[phase % phases.length].arcs(), bitsEach);
    }

    /** The link's number seeds its faults. Number 0 is a perfect link that nobody counts. */
    public ArcLink arcLink(int width, Weighting weighting, int number, double bitsEach) {
        boolean faulty = number > 0 && impaired();
        PresentWeights present = presentWeights(weighting, faulty);
        ArcLink link = new ArcLink(
                network,
                width,
                present,
                number > 0 ? counter(weighting, bitsEach) : () -> {},
                faulty ? fates(number, width) : null);
        if (faulty) {
            link.register(ledger, "link " + number);
        }
        return link;
    }

    /** With {@code outages}, an edge that is down has weight zero. */
    public PresentWeights presentWeights(Weighting weighting, boolean withOutages) {
        return new PresentWeights(
                network,
                this,
                List.of(weights(weighting)),
                varies(weighting) ? (Varying) topology : null,
                withOutages ? outages : null);
    }

    /** Says, before the link of this number is made, that what it carries has been compressed already. */
    public void spareCompression(int number) {
        compressedBySender.add(number);
    }

    private Fates fates(int number, int longest) {
        Fates fates =
                new Fates(network, this, ledger.numbers(Ledger.POSTS + number, 1), Hashing.mix(seed, number), longest);
        fates.compresses = !compressedBySender.contains(number);
        return fates;
    }

    /** The agent that each arc belongs to. */
    int[] receivers() {
        if (receivers == null) {
            receivers = new int[network.arcs()];
            for (int i = 0; i < network.owned(); i++) {
                Arrays.fill(receivers, network.start(i), network.start(i + 1), i);
            }
        }
        return receivers;
    }

    long[] arcEnds() {
        if (arcEnds == null) {
            arcEnds = new long[network.arcs()];
            for (int i = 0; i < network.owned(); i++) {
                for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                    arcEnds[arc] = network.ends(i, arc);
                }
            }
        }
        return arcEnds;
    }

    /** A perfect, uncounted link, for looking at a run without being part of it. */
    public Link probe(int width, Weighting weighting) {
        return direct(width, weighting, () -> {});
    }

    private Link direct(int width, Weighting weighting, Runnable onSend) {
        Laplacian[] phases = laplacians(weighting);
        return new DirectLink(network.halo(width), width, () -> phases[phase % phases.length], onSend);
    }

    public Mailbox mailbox(Mailbox.Lengths lengths) {
        return mailbox(lengths, ++links);
    }

    public Mailbox mailbox(Mailbox.Lengths lengths, int number) {
        double arcs = weights(Weighting.UNION)[0].arcs();
        double all = network.domain()
                .sumOverRanks(IntStream.range(0, network.owned())
                        .mapToDouble(i -> IntStream.range(network.start(i), network.start(i + 1))
                                .mapToDouble(arc -> bitsOf(lengths.of(i, arc)))
                                .sum())
                        .sum());
        Mailbox mailbox =
                new Mailbox(network, lengths, sent -> count(sent, all / network.copies() / Math.max(1, arcs)), arcs);
        if (impaired()) {
            mailbox.impair(
                    new FaultyDelivery(network, mailbox, fates(number, mailbox.longest()), ledger, "link " + number));
        }
        return mailbox;
    }

    /** Counts messages; with sleeping agents or failing links, their expected number. */
    public void count(double sent, double bitsEach) {
        double expected = sent
                * faults.impairments().activation()
                * (1 - faults.disruptions().linkFailure());
        messages[0] += expected;
        bits[0] += expected * bitsEach;
    }

    /** What a block of this length takes on this network. */
    public double bitsOf(int length) {
        return faults.disruptions().compression().bits(length);
    }

    public double bits() {
        return bits[0];
    }

    public boolean impaired() {
        return faults.any();
    }

    public Faults faults() {
        return faults;
    }

    /** Whether W has been asked for. */
    public boolean mixes() {
        return weights.containsKey(Weighting.MIXING);
    }

    public double messages() {
        return messages[0];
    }

    /** How many steps lie before the present one. */
    public long steps() {
        return (long) steps[0] + ahead;
    }

    /** Within a run of steps that has not been added yet, so many are done. */
    public void enterStep(long done) {
        ahead = done;
    }

    public void addSteps(long count) {
        ahead = 0;
        steps[0] += (double) count;
    }

    public void enter(int phase, double time) {
        this.phase = phase;
        this.time = time;
    }

    public int phase() {
        return phase;
    }

    double time() {
        return time;
    }

    /** Tells how often each link is used per step, so that a delay counts steps. Call it before making links. */
    public void setPostsPerStep(int posts) {
        postsPerStep = posts;
    }

    int postsPerStep() {
        return postsPerStep;
    }
}
