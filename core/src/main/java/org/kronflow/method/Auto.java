package org.kronflow.method;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.network.Faults;
import org.kronflow.parallel.Budget;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.run.Settings;
import org.kronflow.run.Work;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Impairments;
import org.kronflow.verdict.Bounds;
import org.kronflow.verdict.Judge;

/** Chooses between a splitting, whose rounds are cheap, and Newton's method, which no conditioning slows. */
public final class Auto {
    /** A splitting takes about so many rounds, and so many more per root of the agents, which is a mesh's diameter. */
    private static final double LEAST_ROUNDS = 300;

    private static final double ROUNDS_PER_ROOT = 30;
    /** Below this work the choice does not matter for speed, and Newton's method gives the more accurate answer. */
    private static final double NEGLIGIBLE = 0.05 * Budget.SECOND;

    private Auto() {}

    /** What runs first. {@code usual} is the family's splitting, or what stands in for it. */
    public static Algorithm first(Layout layout, Settings settings, Algorithm usual) {
        return !settings.moving()
                        && Catalogue.isPlainSplitting(usual)
                        && settings.parameters().isEmpty()
                        && prefersNewton(
                                layout, new Judge(layout, layout.demand(), settings.tolerance(), null).bounds, false)
                ? Catalogue.NEWTON
                : usual;
    }

    static boolean takesNewtonCentrally(Assembly assembly) {
        return !assembly.settings.moving() && prefersNewton(assembly.layout, assembly.judge().bounds, true);
    }

    private static boolean prefersNewton(Layout layout, Bounds bounds, boolean central) {
        // On one price with closed proxes, the splitting has no conditioning to fear, and a search backs its answer.
        boolean onePrice = layout.coupling() == Coupling.BALANCE
                && layout.width() == 1
                && layout.traits().closedProxes();
        return (central || !onePrice) && bounds.isWithin(Math.max(NEGLIGIBLE, splittingWork(layout, central)));
    }

    private static double splittingWork(Layout layout, boolean central) {
        return Work.ofProxRound(layout)
                * (LEAST_ROUNDS
                        + (central
                                ? 0
                                : ROUNDS_PER_ROOT * Math.sqrt(layout.problem().agents())));
    }

    /** Whether the quicker of the two is estimated to solve the problem centrally within this work. */
    public static boolean solvesWithin(Assembly assembly, double work) {
        return splittingWork(assembly.layout, true) <= work
                || assembly.judge().bounds.isWithin(work);
    }

    /** What takes over if a method gives up, or null. {@code automatic} is whether {@code auto} chose it. */
    public static @Nullable Algorithm after(Algorithm last, Run run, Algorithm usual, boolean automatic) {
        boolean wasNewton = run instanceof NewtonRun;
        if (usual.equals(Catalogue.CENTRAL)) {
            return wasNewton ? Catalogue.CENTRAL_SPLITTING : Catalogue.CENTRAL_NEWTON;
        }
        if (automatic && wasNewton) {
            return usual;
        }
        return automatic && Catalogue.isPlainSplitting(last) ? Catalogue.NEWTON : null;
    }

    /** Says so if the method that {@code auto} runs on this imperfect network may settle away from the optimum. */
    public static Optional<String> bias(Algorithm chosen, Faults faults) {
        Impairments basic = faults.impairments();
        boolean distorts = basic.quantize() > 0
                || basic.noise() > 0
                || !faults.disruptions().compression().equals(Compression.NONE);
        boolean stale = basic.any() || faults.disruptions().extraDelay() > 0;
        if (distorts) {
            return Optional.of(
                    "no method that auto has keeps its fixed point when messages are noisy, rounded or compressed, so the run may stay away from the optimum");
        }
        return stale && chosen.name().equals("tracking-admm")
                ? Optional.of(
                        "on a directed or changing graph, no method that auto has keeps its fixed point under loss, delay or sleep, so the run may come to rest away from the optimum")
                : Optional.empty();
    }
}
