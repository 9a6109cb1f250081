package org.kronflow.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Rows;
import org.kronflow.network.Partition;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;

/** Sorts a rank's agents into batches: agents whose formulas and shapes agree, whichever groups they come from. */
public final class Shapes {

    /** {@code length} is that of x in the formulas; {@code rows} counts an agent's rows of data. */
    public record Shape(int signature, int length, int rows) {}

    public final List<Shape> shapes = new ArrayList<>();
    public final IntArrayList counts = new IntArrayList();

    private int @Nullable [] batches;

    /** The agents with each signature, on all ranks. */
    public final long[] populations;

    public final Templates templates;

    /** For each group, the number of its formulas and shapes. */
    private final int[] signatures;

    private Shapes(Problem problem, Shapes old) {
        templates = new Templates(problem);
        signatures = signatures(problem, new HashMap<>());
        populations = old.populations;
        shapes.addAll(old.shapes);
        counts.addAll(old.counts);
    }

    /** The same batches for a problem with the same groups and other numbers; null if its agents would fall into others. */
    @Nullable
    Shapes forNumbersOf(Problem changed, Problem old) {
        Shapes next = new Shapes(changed, this);
        Function<Problem, List<Integer>> rows = problem -> problem.groups().stream()
                .map(group -> group.data().map(Dataset::rows).orElse(0))
                .toList();
        return Arrays.equals(signatures, next.signatures) && rows.apply(changed).equals(rows.apply(old)) ? next : null;
    }

    private int[] signatures(Problem problem, Map<List<Object>, Integer> known) {
        return IntStream.range(0, problem.groups().size())
                .map(g -> known.computeIfAbsent(signature(problem.groups().get(g), g), _ -> known.size()))
                .toArray();
    }

    public Shapes(Problem problem, Partition partition, Rows graph) {
        Map<List<Object>, Integer> known = new HashMap<>();
        templates = new Templates(problem);
        signatures = signatures(problem, known);
        populations = new long[known.size()];
        for (int g = 0; g < signatures.length; g++) {
            populations[signatures[g]] += problem.groups().get(g).count();
        }
        Map<Shape, Integer> numbers = new HashMap<>();
        Group only = problem.groups().getFirst();
        if (known.size() == 1 && only.data().isEmpty() && Coupling.of(problem) != Coupling.COPIES) {
            shapes.add(new Shape(0, only.dimension(), 0));
            counts.addInt(partition.count());
            return;
        }
        int[] assigned = new int[partition.count()];
        Shape last = new Shape(-1, 0, 0);
        int batch = 0;
        for (int k = 0; k < assigned.length; k++) {
            int agent = partition.agent(k);
            int g = problem.groupOf(agent);
            Group group = problem.groups().get(g);
            int length = group.dimension();
            if (Coupling.of(problem) == Coupling.COPIES) {
                for (int arc = graph.start(agent); arc < graph.end(agent); arc++) {
                    length += problem.dimension(graph.heard(arc));
                }
            }
            int rows = rows(group, agent - problem.firstAgent(g));
            if (last.signature != signatures[g] || last.length != length || last.rows != rows) {
                last = new Shape(signatures[g], length, rows);
                batch = numbers.computeIfAbsent(last, shape -> {
                    shapes.add(shape);
                    counts.addInt(0);
                    return shapes.size() - 1;
                });
            }
            assigned[k] = batch;
            counts.setInt(batch, counts.getInt(batch) + 1);
        }
        batches = shapes.size() == 1 ? null : assigned;
    }

    /** The batch of each agent of the partition, or null if there is only one. It can be had once. */
    public int @Nullable [] takeBatches() {
        int[] taken = batches;
        batches = null;
        return taken;
    }

    private static int rows(Group group, int member) {
        Dataset data = group.data().orElse(null);
        return data == null ? 0 : data.firstRow(member + 1, group.count()) - data.firstRow(member, group.count());
    }

    private List<Object> signature(Group group, int g) {
        List<Object> parts = new ArrayList<>(32);
        Collections.addAll(
                parts,
                group.dimension(),
                templates.outlines(g),
                group.cost().isPresent(),
                group.usage(),
                group.shared(),
                group.function(),
                group.set(),
                group.data());
        group.values()
                .forEach((key, value) -> Collections.addAll(parts, key, value.text(), value.size(), value.columns()));
        group.parameters().forEach((name, value) -> {
            parts.addAll(List.of(name, value.text(), value.size(), value.columns()));

            if (value.text().isEmpty() && !value.isPerAgent() && value.size() == 1 && templates.isIndex(g, name)) {
                parts.add(value.view(0, 1)[0]);
            }
        });
        return parts;
    }
}
