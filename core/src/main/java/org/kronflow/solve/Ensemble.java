package org.kronflow.solve;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.layout.Layout;
import org.kronflow.mpi.Communicator;
import org.kronflow.problem.Problem;
import org.kronflow.verdict.Bounds;
import org.kronflow.verdict.Judge;

/** Many runs on one problem. It sorts them into batches that can share lanes, and the batches over threads and ranks. */
final class Ensemble {
    /** A run on fewer agents than this gains little from a second thread of its own. */
    private static final int SMALL = 2000;

    /** More lanes would gain nothing. Fewer are taken if one field of all of them would exceed so many numbers. */
    private static final int MOST_LANES = 32;

    private static final int CACHED_NUMBERS = 1 << 16;

    private final Problem problem;
    private final List<Options> all;
    private final Solver.RunVisitor visitor;
    private final Options first;
    private final Queue<List<Integer>> batches = new ConcurrentLinkedQueue<>();

    /** On several ranks, the states in which this rank's runs ended. */
    private final Map<Integer, double[]> ends = new ConcurrentHashMap<>();

    Ensemble(Problem problem, List<Options> all, Solver.RunVisitor visitor) {
        this.problem = problem;
        this.all = all;
        this.visitor = visitor;
        first = all.isEmpty() ? Options.defaults() : all.getFirst();
    }

    void solve() {
        Communicator ranks = first.ranks;
        boolean dealt = ranks.size() > 1;
        if (problem.agents() > SMALL || (dealt && !all.stream().allMatch(this::canBeHandedOver))) {
            solveInTurn();
            return;
        }
        plan(IntStream.range(0, all.size())
                .filter(k -> k % ranks.size() == ranks.rank())
                .boxed()
                .toList());
        Solver.RunVisitor sink = dealt ? (index, _, end, _) -> ends.put(index, Snapshot.of(end.engine())) : visitor;
        List<CompletableFuture<Void>> helpers = IntStream.range(1, Math.min(first.threads, batches.size()))
                .mapToObj(_ -> CompletableFuture.runAsync(
                        () -> work(sink), task -> Thread.ofPlatform().daemon().start(task)))
                .toList();
        try {
            work(sink);
            helpers.forEach(CompletableFuture::join);
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
        if (dealt) {
            gather(ranks);
        }
    }

    /** Another rank can finish such a run from its state alone, and needs all of the problem for that. */
    private boolean canBeHandedOver(Options options) {
        return options.observer == null
                && options.algorithm != null
                && Options.equations(options.algorithm).isPresent()
                && options.checkpoint == null
                && problem.topology().phases().stream()
                        .allMatch(graph -> graph.owners().isEmpty())
                && problem.groups().stream()
                        .allMatch(group ->
                                group.parameters().values().stream().allMatch(value -> value.holds(group.count())));
    }

    private void solveInTurn() {
        for (int k = 0; k < all.size(); k++) {
            if (k == 0 || !first.isCancelled()) {
                try (Solver solver = new Solver(problem, all.get(k))) {
                    visitor.visit(k, solver.solve(), solver.progress(), solver.setUpSeconds());
                }
            }
        }
    }

    private void plan(List<Integer> own) {
        long numbers = problem.groups().stream()
                .mapToLong(group -> (long) group.count() * group.dimension())
                .sum();
        int fitting = Math.clamp(Long.highestOneBit(CACHED_NUMBERS / numbers), 1, MOST_LANES);
        for (List<Integer> alike : own.stream()
                .collect(Collectors.groupingBy(k -> all.get(k).laneKey(), LinkedHashMap::new, Collectors.toList()))
                .values()) {
            int lanes = Math.min(
                    fitting, Lockstep.LEAST_RUNS * Math.ceilDiv(alike.size(), Lockstep.LEAST_RUNS * first.threads));
            int size = Math.min(lanes, alike.size()) < Lockstep.LEAST_RUNS ? 1 : lanes;
            for (int from = 0; from < alike.size(); from += size) {
                batches.add(alike.subList(from, Math.min(alike.size(), from + size)));
            }
        }
    }

    /** Each thread lays the problem out once, and bounds its optimum once. */
    private void work(Solver.RunVisitor sink) {
        try (Layout layout = new Layout(problem, Communicator.SINGLE, 1, null, first.cancellation)) {
            Bounds bounds = new Judge(layout, layout.demand(), 0, null).bounds;
            for (List<Integer> batch = batches.poll();
                    batch != null;
                    batch = first.cancellation.getAsBoolean() ? null : batches.poll()) {
                List<Integer> indices = batch;
                List<Solver> solvers =
                        batch.stream().map(k -> start(layout, bounds, k)).toList();
                Lockstep.solve(
                        solvers,
                        (solver, result) -> sink.visit(
                                indices.get(solvers.indexOf(solver)),
                                result,
                                solver.progress(),
                                solver.setUpSeconds()));
            }
        } catch (RuntimeException e) {
            batches.clear();
            throw e;
        }
    }

    private Solver start(Layout layout, Bounds bounds, int index) {
        Options options = all.get(index).withRanks(Communicator.SINGLE).withThreads(1);
        return new Solver(options, _ -> Engine.on(layout, options, null, bounds));
    }

    /** Every rank takes each run's last state, and judges it again. */
    private void gather(Communicator ranks) {
        try (Layout layout = new Layout(problem, Communicator.SINGLE, 1)) {
            Bounds bounds = new Judge(layout, layout.demand(), 0, null).bounds;
            for (int k = 0; k < all.size(); k++) {
                double[] state = Snapshot.shared(ranks, ends.get(k));
                if (state.length > 0) {
                    Solver solver = start(layout, bounds, k);
                    Snapshot.restore(solver.engine(), state);
                    visitor.visit(
                            k,
                            solver.resultOf(new Loop(
                                            solver.engine(),
                                            new Deadline(() -> false, Double.POSITIVE_INFINITY),
                                            () -> {})
                                    .conclude()),
                            solver.progress(),
                            solver.setUpSeconds());
                }
            }
        }
    }
}
