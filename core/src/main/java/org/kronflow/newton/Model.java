package org.kronflow.newton;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.kronflow.binding.FamilyRules;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.problem.Problem;

/**
 * A whole problem as Newton's method sees it. The agents hold one vector in common: the point in consensus, all the
 * blocks end to end in a partitioned problem, and the price in allocation, where all else is private.
 */
public final class Model {
    /** The longest common vector, and the most private variables of an agent. The metric takes their square. */
    public static final int MAX_VARIABLES = 1000;

    final Layout layout;
    final Program[] programs;
    final Program.Form form;

    /** Whether the common vector is a price. */
    final boolean priced;

    final int common;
    final int widest;
    final boolean convex;
    private final int @Nullable [] blockStarts;
    private final boolean supported;

    Model(Layout layout, Program.Form form) {
        this.layout = layout;
        this.form = form;
        Problem problem = layout.problem();
        priced = FamilyRules.of(problem).priced();
        long length = commonLength(layout);
        common = (int) Math.min(length, MAX_VARIABLES + 1);
        blockStarts =
                FamilyRules.of(problem).ragged() && length <= MAX_VARIABLES ? new int[problem.agents() + 1] : null;
        for (int agent = 0; blockStarts != null && agent < problem.agents(); agent++) {
            blockStarts[agent + 1] = blockStarts[agent] + problem.dimension(agent);
        }
        programs = length > MAX_VARIABLES
                ? new Program[0]
                : layout.batches().stream()
                        .map(batch ->
                                new Program(batch, form, priced ? 0 : blockStarts != null ? batch.length : common))
                        .toArray(Program[]::new);
        widest = Arrays.stream(programs).mapToInt(Program::size).max().orElse(0);
        convex = all(Program::convex);
        supported = length <= MAX_VARIABLES
                && layout.components().count() == 1
                && all(program -> program.supported() && program.privates() <= MAX_VARIABLES);
    }

    /** Null if the problem is too wide, has islands, or has a part that is known only through a prox or projection. */
    public static @Nullable Model of(Layout layout) {
        Model model = new Model(layout, Program.Form.COST);
        return model.supported ? model : null;
    }

    /** The problem of the least total violation, or null. */
    @Nullable
    Model ofViolation() {
        Model model = new Model(layout, Program.Form.VIOLATION);
        return model.supported ? model : null;
    }

    private static long commonLength(Layout layout) {
        return !layout.rules().ragged()
                ? layout.shared()
                : layout.problem().groups().stream()
                        .mapToLong(group -> (long) group.count() * group.dimension())
                        .sum();
    }

    boolean all(Predicate<Program> test) {
        return layout.domain().maxOverRanks(Arrays.stream(programs).allMatch(test) ? 0 : 1) == 0;
    }

    /** The length of the vector that agents hold in common. */
    public int common() {
        return common;
    }

    /** Where each of the agent's common variables lies in the common vector. */
    void locate(int agent, int[] places) {
        if (blockStarts == null) {
            for (int k = 0; k < common; k++) {
                places[k] = k;
            }
            return;
        }
        Network network = layout.network();
        int next = 0;
        for (int arc = network.start(agent) - 1; arc < network.start(agent + 1); arc++) {
            int owner = network.id(arc < network.start(agent) ? agent : network.neighbour(arc));
            for (int place = blockStarts[owner]; place < blockStarts[owner + 1]; place++) {
                places[next++] = place;
            }
        }
    }

    /** The components of x that are the agent's own answer. */
    int own(int agent) {
        return layout.problem().dimension(layout.network().id(agent)) + layout.booked();
    }

    /** What turns the mean of the agents' own parts of the common vector into the whole. */
    double ownersShare() {
        return blockStarts == null ? 1 : layout.problem().agents();
    }

    int agents() {
        return layout.problem().agents();
    }
}
