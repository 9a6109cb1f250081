package org.kronflow.layout;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.kronflow.Hashing;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Switching;
import org.kronflow.network.Partition;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.PowerLines;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** A hash of a whole problem, which is the same for any division into ranks. */
public final class Fingerprint {
    private Fingerprint() {}

    public static long of(Layout layout) {
        Problem problem = layout.problem();
        Partition partition = layout.network().partition();
        long own = 0;
        for (int k = 0; k < partition.count(); ) {
            int g = problem.groupOf(partition.agent(k));
            Group group = problem.groups().get(g);
            Map<String, Value> values = new TreeMap<>(group.parameters());
            group.values().forEach((key, value) -> values.put("." + key.path(), value));
            long text = Hashing.mixText(
                    group.dimension(),
                    group.cost().orElse("")
                            + group.usage().orElse("")
                            + group.constraints()
                            + group.shared()
                            + values.keySet()
                            + values.values().stream()
                                    .map(value -> value.text().orElse("") + value.columns())
                                    .toList());
            Value[] numeric = values.values().stream()
                    .filter(value -> value.text().isEmpty())
                    .toArray(Value[]::new);
            double[] numbers = new double
                    [Arrays.stream(numeric).mapToInt(Value::size).max().orElse(0)];
            for (; k < partition.count() && partition.agent(k) < problem.firstAgent(g + 1); k++) {
                own += agent(
                        group,
                        partition.agent(k) - problem.firstAgent(g),
                        numeric,
                        numbers,
                        Hashing.mix(text, partition.agent(k)));
            }
        }
        List<Graph> phases = problem.topology().phases();
        for (int p = 0; p < phases.size(); p++) {
            Rows rows = partition.rows(phases.get(p));
            for (int k = 0; k < partition.count(); k++) {
                int node = partition.agent(k);
                for (int arc = rows.start(node); arc < rows.end(node); arc++) {
                    for (String name : phases.get(p).edgeValueNames()) {
                        own += Hashing.mixText(
                                Hashing.mix(
                                        Hashing.mix(node, rows.heard(arc)),
                                        Double.doubleToLongBits(phases.get(p).edgeValue(name, rows.heard(arc), node))),
                                name);
                    }
                    own += Hashing.mix(
                            Hashing.mix(Hashing.mix(p, node), rows.heard(arc)),
                            Double.doubleToLongBits(rows.weight(arc)));
                }
            }
        }
        String timing = problem.topology() instanceof Switching switching
                ? switching.durations().toString()
                : "";
        return Hashing.mixText(
                sumOverRanks(own, layout.domain()),
                problem.family().key()
                        + problem.equalities()
                        + timing
                        + (problem.hasUsage() ? problem.balances() : "")
                        + problem.lines().map(PowerLines::toString).orElse(""));
    }

    private static long agent(Group group, int member, Value[] numeric, double[] numbers, long key) {
        long hash = key;
        for (Value value : numeric) {
            value.copyTo(numbers, 0, member, 1);
            for (int k = 0; k < value.size(); k++) {
                hash = Hashing.mix(hash, Double.doubleToLongBits(numbers[k]));
            }
        }
        Dataset data = group.data().orElse(null);
        if (data == null) {
            return hash;
        }
        for (int row = data.firstRow(member, group.count()); row < data.firstRow(member + 1, group.count()); row++) {
            hash = data.matrix().fingerprint(row, Hashing.mix(hash, Double.doubleToLongBits(data.label(row))));
        }
        return hash;
    }

    /** Sixteen bits at a time, which doubles add exactly. */
    private static long sumOverRanks(long value, Domain domain) {
        long total = 0;
        for (int shift = 0; shift < 64; shift += 16) {
            total += (long) domain.sumOverRanks((double) ((value >>> shift) & 0xFFFF)) << shift;
        }
        return total;
    }
}
