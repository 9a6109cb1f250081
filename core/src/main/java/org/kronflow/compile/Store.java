package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.formula.Planes;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** Memory for a value: state, a parameter, or what one loop leaves for another. */
public final class Store {
    private final String name;
    private final int width;
    private final Holder holder;

    /** The present value, and perhaps room for the next. Where it is ragged, the fields only own the arrays. */
    private final List<Field> buffers = new ArrayList<>(2);

    private final @Nullable Planes planes;
    private final @Nullable ToIntFunction<Tile> start;
    private final @Nullable Supplier<Field> spare;

    private Store(
            String name,
            int width,
            Holder holder,
            @Nullable Planes planes,
            @Nullable ToIntFunction<Tile> start,
            @Nullable Supplier<Field> spare) {
        this.name = name;
        this.width = width;
        this.holder = holder;
        this.planes = planes;
        this.start = start;
        this.spare = spare;
    }

    private Store with(Field field) {
        buffers.add(field);
        return this;
    }

    /** A field that a routine may write. It always holds the present value between steps. */
    public static Store of(String name, Field field, Domain domain) {
        return new Store(name, field.width(), Holder.AGENT, null, null, () -> domain.field(field.width())).with(field);
    }

    /** A field that routines only read, or that lasts for one tile. */
    public static Store of(String name, Field field) {
        return new Store(name, field.width(), Holder.AGENT, null, null, null).with(field);
    }

    /** A parameter of a rank's only batch. */
    public static Store of(Planes planes) {
        return new Store("", planes.width(), Holder.AGENT, planes, null, null);
    }

    /** Zeros that a routine may write. Listed ones lie from {@link Field#ALIGN} on. */
    public static Store of(String name, Holder holder, int width, Domain domain) {
        if (!holder.isListed()) {
            return of(name, domain.field(width), domain);
        }
        Supplier<Field> make = () -> listed(holder, width, padded(holder.total()), 1);
        return new Store(name, width, holder, null, tile -> Field.ALIGN + holder.before(tile.from()), make)
                .with(make.get());
    }

    static Store scratch(Domain domain, int width, Holder holder) {
        if (!holder.isListed()) {
            return of("", domain.scratch(width));
        }
        int most = padded(IntStream.range(0, domain.tileCount())
                .map(t -> holder.count(domain.tile(t)))
                .max()
                .orElse(0));
        int span = most * (holder.isRagged() ? 1 : width);
        return new Store("", width, holder, null, tile -> Field.ALIGN + tile.worker() * span, null)
                .with(listed(holder, width, most, domain.workers()));
    }

    /** An odd number of cache lines keeps the components out of each other's cache sets. */
    private static int padded(int entries) {
        return ((entries + 7) & ~7) | 8;
    }

    private static Field listed(Holder holder, int width, int entries, int copies) {
        int planes = holder.isRagged() ? 1 : width;
        double[] data = new double
                [Heap.length(Field.ALIGN + (double) entries * planes * copies, "the state on " + holder.name())];
        return new Field(data, Field.ALIGN, planes, holder.isRagged() ? 0 : entries, true, 0);
    }

    /** Its present value, as a checkpoint sees it. */
    public AgentStore byAgent() {
        if (holder.arcsOf != null) {
            return new ArcStore(holder.arcsOf, field());
        }
        return holder.isRagged()
                ? AgentStore.ragged(field()::data, Field.ALIGN, holder::before, 1)
                : AgentStore.of(field());
    }

    public String name() {
        return name;
    }

    public int width() {
        return width;
    }

    public Holder holder() {
        return holder;
    }

    public Field field() {
        return field(0);
    }

    /** Whether a call can be handed it. */
    boolean isField() {
        return planes == null;
    }

    Field field(int buffer) {
        return buffers.get(buffer);
    }

    void addBuffer() {
        if (buffers.size() == 1) {
            buffers.add(requireNonNull(spare).get());
        }
    }

    void flip() {
        buffers.get(0).swap(buffers.get(1));
    }

    double[] data(int buffer) {
        return planes != null ? planes.data() : buffers.get(buffer).data();
    }

    int at(int buffer, Tile tile) {
        return planes != null
                ? planes.at(0, tile.from())
                : start != null ? start.applyAsInt(tile) : buffers.get(buffer).offset(tile, 0);
    }

    /** From one component to the next; 0 if one serves for all. */
    int stride() {
        return width == 1 || holder.isRagged()
                ? 0
                : planes != null
                        ? planes.at(1, 0) - planes.at(0, 0)
                        : buffers.getFirst().stride();
    }
}
