package org.kronflow.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.BatchSet;

/** Agents that share their formulas and differ only in their numbers. */
public final class Group {
    /** The values that have a fixed meaning. Those that describe the set mean their intersection. */
    public enum Key {
        LOWER("lower"),
        UPPER("upper"),
        BALL_CENTER("ball.center"),
        BALL_RADIUS("ball.radius"),
        POLYHEDRON_A("polyhedron.A"),
        POLYHEDRON_B("polyhedron.b"),
        AFFINE_A("affine.A"),
        AFFINE_B("affine.b"),
        SIMPLEX("simplex"),
        L1_CENTER("l1ball.center"),
        L1_RADIUS("l1ball.radius"),
        DEMAND("demand"),
        START("start");

        private final String path;

        Key(String path) {
            this.path = path;
        }

        /** The name in problem files. */
        public String path() {
            return path;
        }
    }

    private final Builder parts;

    private Group(Builder parts) {
        this.parts = parts;
    }

    public static Builder of(int count) {
        if (count < 1) {
            throw new InputException("a group needs at least one agent");
        }
        return new Builder(count);
    }

    public Builder toBuilder() {
        return parts.copy();
    }

    public int count() {
        return parts.count;
    }

    /** The length of an agent's variable, or of its own block in a partitioned problem. */
    public int dimension() {
        return parts.dimension > 0 ? parts.dimension : parts.data == null ? 1 : parts.data.width();
    }

    public Optional<String> cost() {
        return Optional.ofNullable(parts.cost);
    }

    public Optional<String> usage() {
        return Optional.ofNullable(parts.usage);
    }

    /** False if its agents take part, but are left out of the objective, the residuals and the errors. */
    public boolean isScored() {
        return parts.scored;
    }

    public Optional<String> predict() {
        return Optional.ofNullable(parts.predict);
    }

    public Optional<BatchFunction> function() {
        return Optional.ofNullable(parts.function);
    }

    public Optional<BatchSet> set() {
        return Optional.ofNullable(parts.set);
    }

    public Optional<Dataset> data() {
        return Optional.ofNullable(parts.data);
    }

    public List<String> constraints() {
        return Collections.unmodifiableList(parts.constraints);
    }

    public Map<Key, Value> values() {
        return Collections.unmodifiableMap(parts.values);
    }

    public Map<String, Value> parameters() {
        return Collections.unmodifiableMap(parts.parameters);
    }

    /** The components that must agree. */
    public List<Integer> shared() {
        return parts.shared != null
                ? parts.shared
                : dimension() == 1
                        ? List.of(0)
                        : IntStream.range(0, dimension()).boxed().toList();
    }

    /** What messages call this group, or an empty string. */
    public String label() {
        return parts.label;
    }

    /** Whether the agents have a set or constraints. */
    public boolean isRestricted() {
        return parts.set != null
                || !parts.constraints.isEmpty()
                || parts.values.keySet().stream().anyMatch(key -> key != Key.DEMAND && key != Key.START);
    }

    /** Describes a group. Scalars are broadcast wherever a vector is expected. */
    public static final class Builder {
        private final int count;
        private final List<String> constraints = new ArrayList<>();
        private final Map<Key, Value> values = new EnumMap<>(Key.class);
        private final Map<String, Value> parameters = new LinkedHashMap<>();
        private int dimension;
        private @Nullable String cost;
        private @Nullable String usage;
        private @Nullable String predict;
        private boolean scored = true;
        private @Nullable BatchFunction function;
        private @Nullable BatchSet set;
        private @Nullable Dataset data;
        private @Nullable List<Integer> shared;
        private String label = "";

        private Builder(int count) {
            this.count = count;
        }

        public Builder dimension(int length) {
            if (length < 1 || length > 100_000_000) {
                throw new InputException("the dimension must be from 1 to 100000000, not " + length);
            }
            dimension = length;
            return this;
        }

        /** A formula in x and the parameters. */
        public Builder cost(String formula) {
            cost = formula;
            return this;
        }

        /** A formula for what the agent puts into the balance, in place of x. The demand has its length. */
        public Builder usage(String formula) {
            usage = formula;
            return this;
        }

        /** A formula for the scores whose largest gives a row's class, or whose sign does if each row has one. */
        public Builder predict(String formula) {
            predict = formula;
            return this;
        }

        public Builder scored(boolean counts) {
            scored = counts;
            return this;
        }

        /** A cost in code. If there is a formula as well, the two are added. */
        public Builder cost(BatchFunction code) {
            function = code;
            return this;
        }

        /** A formula with {@code <=} or {@code >=}. */
        public Builder constraint(String formula) {
            constraints.add(formula);
            return this;
        }

        public Builder parameter(String name, Value value) {
            if (name.equals("x")) {
                throw new InputException("x is the variable, so it cannot name a parameter");
            }
            parameters.put(name, checked(name, value));
            return this;
        }

        public Builder value(Key key, Value value) {
            values.put(key, checked(key.path(), value));
            return this;
        }

        public Builder lower(Value bound) {
            return value(Key.LOWER, bound);
        }

        public Builder upper(Value bound) {
            return value(Key.UPPER, bound);
        }

        public Builder ball(Value center, Value radius) {
            return value(Key.BALL_CENTER, center).value(Key.BALL_RADIUS, radius);
        }

        /** {@code a x <= b}. */
        public Builder polyhedron(Value a, Value b) {
            return value(Key.POLYHEDRON_A, a).value(Key.POLYHEDRON_B, b);
        }

        /** {@code a x = b}. */
        public Builder affine(Value a, Value b) {
            return value(Key.AFFINE_A, a).value(Key.AFFINE_B, b);
        }

        /** No component is negative, and they add up to {@code total}. */
        public Builder simplex(Value total) {
            return value(Key.SIMPLEX, total);
        }

        public Builder l1Ball(Value center, Value radius) {
            return value(Key.L1_CENTER, center).value(Key.L1_RADIUS, radius);
        }

        /** A set in code. It cannot be combined with the built-in sets. */
        public Builder set(BatchSet code) {
            set = code;
            return this;
        }

        public Builder demand(Value demand) {
            return value(Key.DEMAND, demand);
        }

        public Builder start(Value start) {
            return value(Key.START, start);
        }

        public Builder data(Dataset rows) {
            if (rows.rows() < count) {
                throw new InputException(rows.rows() + " rows of data cannot be split over " + count + " agents");
            }
            data = rows;
            return this;
        }

        /** The components that must agree, in the order in which they are matched with other agents'. */
        public Builder shared(int... components) {
            shared = Arrays.stream(components).boxed().toList();
            return this;
        }

        public Builder label(String text) {
            label = text;
            return this;
        }

        private Value checked(String name, Value value) {
            if (value.isPerAgent() && value.end() > count) {
                throw new InputException(
                        name + " has numbers for " + value.end() + " agents, but the group has " + count);
            }
            return value;
        }

        private Builder copy() {
            Builder copy = new Builder(count);
            copy.constraints.addAll(constraints);
            copy.values.putAll(values);
            copy.parameters.putAll(parameters);
            copy.dimension = dimension;
            copy.cost = cost;
            copy.usage = usage;
            copy.predict = predict;
            copy.scored = scored;
            copy.function = function;
            copy.set = set;
            copy.data = data;
            copy.shared = shared;
            copy.label = label;
            return copy;
        }

        public Group build() {
            Group group = new Group(copy());
            if (shared != null
                    && (shared.isEmpty()
                            || Set.copyOf(shared).size() < shared.size()
                            || shared.stream().anyMatch(k -> k < 0 || k >= group.dimension()))) {
                throw new InputException("shared must list distinct components from 0 to " + (group.dimension() - 1)
                        + ", not " + shared);
            }
            if (data != null && (parameters.containsKey("A") || parameters.containsKey("b"))) {
                throw new InputException("A and b name the data, so they cannot name parameters too");
            }
            return group;
        }
    }
}
