package org.kronflow.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.algorithm.Assumption;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Spectrum;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Traits;

/** Checks the assumptions of a method's theorem, as the method names them. */
public final class Theory {
    /** A solve checks what needs eigenvalues only on graphs this small. */
    private static final int SMALL = 300;

    private final Layout layout;
    private final Topology topology;
    private final Traits traits;
    public final boolean thorough;

    final List<Assumption> assumptions = new ArrayList<>();
    public final List<String> notes = new ArrayList<>();
    public final Map<String, Object> suggestions = new LinkedHashMap<>();

    Theory(Layout layout, boolean thorough) {
        this.layout = layout;
        this.thorough = thorough;
        topology = layout.problem().topology();
        traits = layout.traits();
    }

    public Theory assume(String name, boolean holds, String detail) {
        return add(name, holds ? Assumption.Verdict.HOLDS : Assumption.Verdict.FAILS, detail);
    }

    public Theory add(String name, Assumption.Verdict verdict, String detail) {
        assumptions.add(new Assumption(name, verdict, detail));
        return this;
    }

    private Theory assume(String name, boolean holds, String ifSo, String ifNot) {
        return assume(name, holds, holds ? ifSo : ifNot);
    }

    public Theory undirected() {
        return assume("undirected graph", !topology.directed(), "every link works both ways", "the graph is directed");
    }

    public Theory balanced() {
        return assume(
                "weight-balanced graph",
                topology.balanced(),
                "each node's in-weight equals its out-weight",
                "some node's in-weight differs from its out-weight");
    }

    public Theory fixed() {
        return assume(
                "fixed graph", topology instanceof Graph, "the graph does not change", "the graph changes with time");
    }

    public Theory connected() {
        String name = (topology.directed() ? "strongly " : "") + "connected"
                + (topology instanceof Switching ? " union" : " graph");
        if (!topology.directed()) {
            return assume(
                    name,
                    true,
                    layout.components().count() == 1
                            ? "one component"
                            : layout.components().count() + " islands, each balanced by itself");
        }
        return assume(
                name,
                topology.stronglyConnected(),
                "every node reaches every other",
                "some node cannot reach some other");
    }

    public Theory convex() {
        shown("convex costs", traits.convexCosts());
        return layout.conditions() == 0 ? this : shown("convex constraints", traits.convexConstraints());
    }

    private Theory shown(String name, boolean shown) {

        if (!shown) {
            notes.add("could not show " + name + "; if they are not, the answer may be only a stationary point");
        }
        return add(
                name,
                shown ? Assumption.Verdict.HOLDS : Assumption.Verdict.UNKNOWN,
                shown ? "by the composition rules" : "not shown by the composition rules");
    }

    public Theory stronglyConvex(String name) {
        double modulus = traits.modulus();
        if (modulus > 0) {
            return assume(name, true, "modulus at least " + Text.number(modulus));
        }
        return traits.exactModulus()
                ? assume(name, false, "some cost has no curvature in some direction, as a linear one has none")
                : add(name, Assumption.Verdict.UNKNOWN, "no positive modulus follows from the formulas");
    }

    public Theory smooth() {
        return assume("smooth costs", traits.smoothCosts(), "no kinks", "a cost has kinks");
    }

    public Theory unconstrained() {
        return assume(
                "no sets or constraints",
                !traits.hasSets() && layout.conditions() == 0,
                "there are none",
                "there are some");
    }

    /** The graph's spectrum, where it is worth computing. */
    @Nullable
    public Spectrum spectrum() {
        return topology instanceof Graph graph && graph.nodes() > 1 && (thorough || graph.nodes() <= SMALL)
                ? Spectrum.of(graph)
                : null;
    }

    /** That a gain exceeds a bound. A bound that is not finite cannot be met or refuted. */
    public void exceeds(String gain, double value, String formula, double bound, String figures) {
        String detail = gain + " = " + Text.number(value) + " against " + Text.number(bound) + " (" + figures + ")";
        add(
                gain + " > " + formula,
                !Double.isFinite(bound)
                        ? Assumption.Verdict.UNKNOWN
                        : value > bound ? Assumption.Verdict.HOLDS : Assumption.Verdict.FAILS,
                detail);
    }

    /** For methods that talk along the undirected union. */
    public Theory usesUnion() {
        if (topology.directed() || !(topology instanceof Graph)) {
            notes.add("the " + (topology instanceof Graph ? "directed" : "changing")
                    + " graph is taken as the undirected union of its edges");
        }
        return assume(
                "connected union",
                true,
                layout.components().count() == 1
                        ? "one component"
                        : layout.components().count() + " islands");
    }
}
