package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.kronflow.algorithm.Integrator;
import org.kronflow.method.Catalogue;
import org.kronflow.newton.ReleasedState;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;
import org.kronflow.run.FlowRun;
import org.kronflow.run.ReleasedOrders;

/** How checkpoints of earlier formats differ from today's. Format 1 has no names, only {@link ReleasedOrders}. */
final class Migrations {
    /** What format 3 added, and what it dropped: Newton's method kept other numbers. */
    private static final Pattern ADDED =
            Pattern.compile("test work|local work|last test|judge seconds|newton .*|regret.*|running");

    private static final Pattern DROPPED =
            Pattern.compile("timers|gossip.*|stage|metric|origin|extents|bent|volumes|next.*|path|members|averaging.*");
    /** A cost that is now known to be smooth needs no local solver, and one that is not convex may need another. */
    private static final Pattern SOLVER_MEMORY = Pattern.compile("prox( \\d+)?|normal");

    private final Engine engine;
    private final Ledger ledger;
    private final int format;

    Migrations(Engine engine, int format) {
        this.engine = engine;
        this.format = format;
        ledger = engine.assembly.ledger();
    }

    /** The bundled choco-sgd has since gained a parameter, which changes its text and not its state. */
    static String identity(String saved, Engine engine) {
        return saved.replace("equations=d0fe2b9f910f7b0c", "equations=" + Catalogue.signature(engine.algorithm));
    }

    /** Format 1 has the counts of work, steps and messages, then each link's posts, and then the rest. */
    String numbersAt(int index) {
        List<String> names = new ArrayList<>(ledger.allNumbers().keySet());
        names.removeIf(name -> name.equals(Ledger.BITS) || ADDED.matcher(name).matches());
        names.subList(3, names.size()).sort(Comparator.comparing(name -> !name.startsWith(Ledger.POSTS)));
        if (engine.algorithm.name().equals("dual-split")) {
            // It left room for the asynchronous variant's timers.
            names.add(names.indexOf("loop"), "timers");
        }
        return index < names.size() ? names.get(index) : "";
    }

    /** A splitting's last store was the memory of a second local solver. */
    String storeAt(int index) {
        String order = ReleasedOrders.stores(engine.algorithm.name());
        if (order != null && engine.run instanceof FlowRun flow) {
            order = (flow.integrator() == Integrator.PROX ? "prox, " : "") + order + ", normal*, rate *";
        }
        List<String> names = order == null
                ? List.copyOf(ledger.stores().keySet())
                : Stream.of(order.split(", ", -1))
                        .flatMap(name -> name.endsWith("*")
                                ? ledger.stores().keySet().stream()
                                        .filter(key -> key.startsWith(name.substring(0, name.length() - 1)))
                                : Stream.of(name))
                        .toList();
        return index < names.size() ? names.get(index) : "unused";
    }

    /** Whether a checkpoint may hold something that the run has no place for. */
    boolean isRetired(String name) {
        return (format == 1 && !name.isEmpty())
                || (format == 2
                        && (DROPPED.matcher(name).matches()
                                || SOLVER_MEMORY.matcher(name).matches()));
    }

    /** Whether a checkpoint may lack something that the run has. It then stays as it began. */
    boolean isNew(String name) {
        return (format == 1 && (ledger.stores().containsKey(name) || name.equals(Ledger.BITS)))
                || (format <= 2
                        && (ADDED.matcher(name).matches()
                                || SOLVER_MEMORY.matcher(name).matches()));
    }

    /** What takes a retired store. Newton's method begins anew from its saved point. */
    AgentStore successor(String name) {
        return name.equals("members")
                ? ReleasedState.points(requireNonNull(engine.judge().bounds.model()), engine.run.answer())
                : AgentStore.NONE;
    }

    /** Format 1 holds ADMM's state on the edges alone, and its agents now keep two sums of that. */
    void finish() {
        if (format == 1 && engine.algorithm.name().equals("admm")) {
            EdgeSums.fill(engine.assembly, "z", "held", "owed");
        }
    }
}
