package org.kronflow.run;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The orders that released checkpoints and seeds rely on, where they are not those of a method's text. */
public final class ReleasedOrders {
    /** What imperfect links keep. A star stands for every name that begins so. */
    private static final String LINKS = "link 1 *, link 2 *, link 3 *";

    /** The stores of format 1, for each method that does not register them in that order. */
    private static final Map<String, String> STORES = Map.ofEntries(
            Map.entry("allocation-flow", "x, s, w, " + LINKS),
            Map.entry("allocation-flow-free", "x, s, w, " + LINKS),
            Map.entry("partial-consensus-flow", "mu, x, lambda, " + LINKS),
            Map.entry("feasibility-flow", "z, x, " + LINKS),
            Map.entry("saddle-flow", "z, x, " + LINKS),
            Map.entry("coupled-minimizers", "nu, z, m, " + LINKS),
            Map.entry("dual-split", LINKS + ", copies, prices, theta, prox"),
            Map.entry("dgd", "x, prices, " + LINKS + ", prox"),
            Map.entry("gradient-tracking", "x, prices, " + LINKS + ", prox"),
            Map.entry("extra", "x, prices, " + LINKS + ", prox"),
            Map.entry("nids", "x, prices, removed, " + LINKS + ", prox"),
            Map.entry("admm", "x, prices, " + LINKS + ", z, prox"),
            Map.entry("subgradient-push", "x, mass, weight, " + LINKS),
            Map.entry("push-diging", "x, mass, prices, weight, y, " + LINKS),
            Map.entry("average", "x, " + LINKS),
            Map.entry("gossip", "x, " + LINKS),
            Map.entry("push-sum", "x, mass, weight, " + LINKS),
            Map.entry("dual-subgradient", "y, prices, " + LINKS + ", prox"),
            Map.entry("tracking-admm", "y, prices, offset, " + LINKS + ", prox"),
            Map.entry("halpern-pdhg", "a, anchor, q, anchor q, potential, answer, estimate, prox"));

    /** The number of each link, which names its stores and seeds its faults. */
    private static final Map<String, List<Integer>> LINK_NUMBERS =
            Map.of("allocation-flow-free", List.of(3, 1, 2), "dual-split", List.of(2, 1));

    private ReleasedOrders() {}

    /** Null if the method registers its stores in the order of format 1. */
    public static @Nullable String stores(String method) {
        return STORES.get(method);
    }

    /** Of a built-in method's k-th link from 0. */
    static int linkNumber(String method, int k) {
        List<Integer> numbers = LINK_NUMBERS.getOrDefault(method, List.of());
        return k < numbers.size() ? numbers.get(k) : k + 1;
    }
}
