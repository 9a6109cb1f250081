package org.kronflow.layout;

import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.formula.Column;
import org.kronflow.graph.Components;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Topology;
import org.kronflow.mpi.Communicator;
import org.kronflow.network.Network;
import org.kronflow.network.Partition;
import org.kronflow.network.Share;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** One rank's share of a problem: its network, and its agents sorted into batches. */
public final class Layout implements AutoCloseable {
    /** Operations per step below which a second thread costs more than it saves. */
    private static final double THREAD_WORK = 3000;

    /** Longer blocks get shorter tiles of copies, which then stay in cache. */
    private static final int WIDE = 16;

    private final Problem problem;
    private final Placement placement;
    private final Network network;
    private final Components components;
    private final int width;
    private final int shared;
    private final int conditions;
    private final int[] firsts;
    private final Operators operators;
    private final Traits traits;
    private @Nullable Field liveDemand;
    final Batch[] batches;
    final int[] firstBatch;

    public Layout(Problem problem, Communicator ranks, int threads) {
        this(problem, ranks, threads, null, () -> false);
    }

    /** Long work on it looks at {@code stop}, until its domain is told to listen to another. */
    public Layout(Problem problem, Communicator ranks, int threads, int @Nullable [] owners, BooleanSupplier stop) {
        this(problem, listening(place(problem, ranks, threads, owners), stop), true);
    }

    private static Placement listening(Placement placement, BooleanSupplier stop) {
        placement.network.domain().interruption().listenTo(stop);
        return placement;
    }

    /** What does not depend on the problem's numbers. */
    private record Placement(Components components, Shapes shapes, Network network) {}

    private static int dimension(Problem problem) {
        return problem.groups().stream().mapToInt(Group::dimension).max().orElseThrow();
    }

    private static Placement place(Problem problem, Communicator ranks, int threads, int @Nullable [] owners) {
        int dimension = dimension(problem);
        Graph union = problem.topology().union();
        requireRoom(problem.topology(), dimension, ranks.size());
        Components components = union.components();
        if (components.count() > 1 && !problem.hasIslands()) {
            throw new InputException("the graph is not connected, so its agents cannot reach one answer; it has "
                    + components.describe());
        }
        Partition partition = new Partition(
                problem.topology(), ranks, Share.of(problem.topology(), ranks.rank(), ranks.size(), owners));
        Rows rows = partition.rows(union);
        Shapes shapes = new Shapes(problem, partition, rows);
        double work = workPerAgent(problem, dimension);
        int tileSize = tileSize(problem, dimension, work > 8.0 * dimension);
        return new Placement(components, shapes, new Network(partition, rows, shapes.takeBatches(), tileSize, (int)
                Math.min(threads, 1 + work * partition.count() / THREAD_WORK)));
    }

    /** The same agents in the same places, at another instant. It shares this layout's threads, and closes with it. */
    public Layout at(double time) {
        return new Layout(problem.at(time), placement, false);
    }

    /** The same, for other numbers on the same graph; null if the agents would have to move. */
    public @Nullable Layout with(Problem changed) {
        Shapes shapes = placement.shapes.forNumbersOf(changed, problem);
        return shapes == null || changed.hasIslands() != problem.hasIslands()
                ? null
                : new Layout(changed, new Placement(components, shapes, network), false);
    }

    /** From now on {@link #demand} is one field for all who ask, which may be overwritten between steps. */
    public void makeDemandLive() {
        liveDemand = field(batch -> batch.demand);
    }

    public boolean hasLiveDemand() {
        return liveDemand != null;
    }

    /** So many copies of a layout on one rank and one thread, with the copies of each agent side by side. */
    public Layout copies(int count) {
        int tileSize = Math.clamp(
                network.domain().tile(0).count() * (long) count,
                count,
                width > WIDE ? Tile.MAX_AGENTS / 4 : Tile.MAX_AGENTS);
        return new Layout(
                problem,
                new Placement(components, placement.shapes, new Network(network, count, tileSize / count * count)),
                false);
    }

    private Layout(Problem problem, Placement placement, boolean ownsThreads) {
        this.problem = problem;
        this.placement = placement;
        components = placement.components;
        network = placement.network;
        try {
            batches = batches(problem, network, placement.shapes);
        } catch (RuntimeException e) {
            if (ownsThreads) {
                network.domain().close();
            }
            throw e;
        }
        width = dimension(problem) + booked();
        shared = problem.hasUsage()
                ? booked()
                : problem.groups().getFirst().shared().size();
        if (problem.hasUsage() && domain().maxOverRanks(shared) != shared) {
            throw new InputException("the groups' usages differ in length");
        }
        firsts = Arrays.stream(batches).mapToInt(batch -> batch.first).toArray();
        firstBatch = IntStream.range(0, domain().tileCount())
                .map(t -> batchOf(domain().tile(t).from()))
                .toArray();
        conditions = (int) domain().maxOverRanks(Arrays.stream(batches)
                .mapToInt(batch -> batch.conditions == null ? 0 : batch.conditions.size())
                .max()
                .orElse(0));
        operators = new Operators(this);
        traits = new Traits(this);
    }

    /** Refuses a problem whose least needs exceed one rank's heap. */
    public static void requireRoom(Topology topology, int width, int ranks) {
        double edges = topology.phases().stream()
                .mapToDouble(Graph::expectedEdges)
                .max()
                .orElse(0);
        Heap.require(
                (topology.nodes() * (24 + 64.0 * width) + 8 * edges) / ranks,
                "a problem of " + topology.nodes() + " agents");
    }

    /** Costly agents get short tiles, which threads can share out, unless there are enough for many long ones. */
    private static int tileSize(Problem problem, int dimension, boolean costly) {
        int cached = Math.clamp(1024L / dimension * 8, 32, Tile.MAX_AGENTS);
        int most = Math.max(64, Math.min(cached, problem.agents() / 2048 * 8));
        return costly ? Math.clamp(problem.agents() / 16, leastTile(problem, dimension), most) : cached;
    }

    /** A long block is worked on component by component, which needs a vector's worth of agents to pay. */
    private static int leastTile(Problem problem, int dimension) {
        return dimension >= 16 && Coupling.of(problem) != Coupling.COPIES ? Math.clamp(problem.agents() / 2, 1, 16) : 1;
    }

    private static double workPerAgent(Problem problem, int width) {
        if (Coupling.of(problem) == Coupling.COPIES || problem.hasUsage()) {
            return 100.0 * width;
        }
        return width
                + problem.groups().stream()
                                .mapToDouble(group -> group.data()
                                        .map(data -> dataWork(data, group.dimension()))
                                        .orElse(0.0))
                                .sum()
                        / problem.agents();
    }

    /** A longer x multiplies each entry several times. A vector operation takes several entries at once. */
    private static double dataWork(Dataset data, int dimension) {
        return data.rows() * Math.max(10, data.matrix().meanRowLength() * Math.max(1, dimension / data.width()) / 4);
    }

    private static Batch[] batches(Problem problem, Network network, Shapes shapes) {
        boolean averaging = problem.isAveraging();
        Batch[] batches = new Batch[shapes.shapes.size()];
        for (int b = 0, first = 0; b < batches.length; first += batches[b++].count) {
            Shapes.Shape shape = shapes.shapes.get(b);
            batches[b] = new Batch(
                    problem,
                    network,
                    first,
                    shapes.counts.getInt(b) * network.copies(),
                    shape,
                    shapes.populations[shape.signature()],
                    averaging,
                    shapes.templates,
                    b == 0 ? 0 : batches[0].booked);
        }
        return batches;
    }

    public Problem problem() {
        return problem;
    }

    public Coupling coupling() {
        return Coupling.of(problem);
    }

    public Goal goal() {
        return Goal.of(problem);
    }

    public Network network() {
        return network;
    }

    public Domain domain() {
        return network.domain();
    }

    public Components components() {
        return components;
    }

    public Operators operators() {
        return operators;
    }

    public Traits traits() {
        return traits;
    }

    /** The longest block. Shorter ones are padded with zeros. */
    public int width() {
        return width;
    }

    /** How many components must agree or balance. They are stored first. */
    public int shared() {
        return shared;
    }

    /** How many components, before the agent's point, are the resources that it books. */
    public int booked() {
        return batches[0].booked;
    }

    /** The most constraints that any agent has. */
    public int conditions() {
        return conditions;
    }

    public List<Batch> batches() {
        return List.of(batches);
    }

    public int batchOf(int agent) {
        int found = Arrays.binarySearch(firsts, agent);
        return found >= 0 ? found : -found - 2;
    }

    /** Where one of an agent's components, as the problem numbers them, is stored. */
    public int place(int agent, int component) {
        return booked() + batches[batchOf(agent)].place(component);
    }

    /** A field's values with each agent's components as the problem numbers them. */
    public AgentStore answers(Field field) {
        return new AgentStore() {
            @Override
            public int size(int agent) {
                return problem.dimension(network.id(agent));
            }

            @Override
            public void save(int agent, double[] into, int at) {
                for (int c = size(agent) - 1; c >= 0; c--) {
                    into[at + c] = field.get(agent, place(agent, c));
                }
            }

            @Override
            public void restore(int agent, double[] from, int at, int size) {
                for (int c = 0; c < size; c++) {
                    field.set(agent, place(agent, c), from[at + c]);
                }
            }
        };
    }

    public Field start() {
        return field(batch -> batch.start == null ? Column.of(0) : batch.start);
    }

    public Field demand() {
        if (liveDemand != null) {
            return liveDemand;
        }
        if (Coupling.of(problem) != Coupling.BALANCE || (batches.length == 1 && batches[0].demand.uniform())) {
            return domain().constant(IntStream.range(0, width)
                    .mapToDouble(k -> batches[0].demand.get(0, k))
                    .toArray());
        }
        return field(batch -> batch.demand);
    }

    Field field(Function<Batch, Column> source) {
        Field field = domain().field(width);
        for (Batch batch : batches) {
            Column column = source.apply(batch);
            for (int member = 0; member < batch.count; member++) {
                int dimension = Coupling.of(problem) == Coupling.COPIES
                        ? problem.dimension(network.id(batch.first + member))
                        : batch.length;
                for (int k = 0; k < dimension; k++) {
                    field.set(batch.first + member, batch.place(k), column.get(member, k));
                }
            }
        }
        return field;
    }

    @Override
    public void close() {
        domain().close();
    }
}
