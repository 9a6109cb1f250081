package org.kronflow.family;

import java.util.List;
import java.util.Optional;

/**
 * The agents share out a demand.
 *
 * @param usage whether they are coupled by anything but the plain sum of their points
 * @param twoWayEdges whether the graph is fixed and undirected, so that state can lie on its edges
 */
record Allocation(boolean usage, boolean twoWayEdges) implements FamilyType {
    /** The built-in methods whose theory covers a usage. */
    private static final List<String> WITH_USAGE = List.of(
            "central",
            "central-splitting",
            "barrier-newton",
            "halpern-pdhg",
            "dual-subgradient",
            "tracking-admm",
            "dual-admm");

    @Override
    public String usualMethod(boolean impaired) {
        return !impaired ? "halpern-pdhg" : twoWayEdges ? "dual-admm" : "tracking-admm";
    }

    @Override
    public Optional<String> refusal(String method, boolean builtIn) {
        return usage && builtIn && !WITH_USAGE.contains(method)
                ? Optional.of(
                        "has no theory for a usage or an unequal balance; use auto, central, dual-subgradient, dual-admm or tracking-admm")
                : Optional.empty();
    }
}
