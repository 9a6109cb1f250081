package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.kronflow.function.SparseRows;
import org.kronflow.function.SparseRows.Entry;
import org.kronflow.network.Partition;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** A sparse matrix from one set of {@link Items} to another, as a message. A row has the same bits on any ranks. */
public final class SparseMap implements Exchange {

    private final Items rows;
    private final Items columns;
    private final SparseRows matrix;
    private final Halo halo;

    /** With other ranks: what was sent here, and then what they sent. */
    private final double[] heard;

    public SparseMap(Items rows, Items columns, List<Entry> entries) {
        this.rows = rows;
        this.columns = columns;
        Partition partition = rows.network.partition();
        Map<Integer, SortedSet<Integer>> sent = new TreeMap<>();
        Map<Integer, SortedSet<Integer>> received = new TreeMap<>();
        for (Entry entry : entries) {
            boolean reads = rows.places[entry.row()] >= 0;
            if (reads != (columns.places[entry.column()] >= 0)) {
                int peer = partition.owner(reads ? columns.agents[entry.column()] : rows.agents[entry.row()]);
                Stream.of(sent, received).forEach(lists -> lists.putIfAbsent(peer, new TreeSet<>()));
                requireNonNull((reads ? received : sent).get(peer)).add(entry.column());
            }
        }
        int[] places = columns.places.clone();
        int end = columns.own.length;
        for (int ghost : received.values().stream().flatMap(Set::stream).toList()) {
            places[ghost] = end++;
        }
        heard = new double[sent.isEmpty() ? 0 : Field.ALIGN + end];
        Function<Map<Integer, SortedSet<Integer>>, int[][]> positions = lists -> lists.values().stream()
                .map(items -> items.stream().mapToInt(item -> places[item]).toArray())
                .toArray(int[][]::new);
        halo = new Halo(
                rows.network.domain(),
                new Halo.Plan(
                        sent.keySet().stream().mapToInt(Integer::intValue).toArray(),
                        positions.apply(sent),
                        positions.apply(received)),
                1);
        matrix = SparseRows.of(
                entries.stream()
                        .filter(entry -> rows.places[entry.row()] >= 0)
                        .map(entry -> new Entry(rows.places[entry.row()], places[entry.column()], entry.value()))
                        .toList(),
                rows.own.length);
    }

    public Signal times(Signals s, Signal values) {
        return s.message(this, values, rows.holder);
    }

    @Override
    public void post(Operand sent, double time) {
        if (heard.length > 0) {
            rows.network.domain().finishExchanges();
            System.arraycopy(sent.data(), Field.ALIGN, heard, Field.ALIGN, columns.own.length);
            halo.begin(heard, Field.ALIGN, 0, 1);
            // Any tile may read another rank's items, so none can start early.
            rows.network.domain().finishExchanges();
        }
    }

    @Override
    public void read(Tile tile, Operand out, Operand sent) {
        double[] values = heard.length > 0 ? heard : sent.data();
        double[] sums = out.data();
        int end = rows.holder.before(tile.to());
        for (int row = rows.holder.before(tile.from()), at = out.at(tile, 0); row < end; row++, at++) {
            sums[at] = matrix.dot(row, values, Field.ALIGN, 1);
        }
    }

    @Override
    public boolean direct() {
        return false;
    }

    @Override
    public String describe() {
        return "a sparse product from " + columns.holder.name() + " to " + rows.holder.name();
    }
}
