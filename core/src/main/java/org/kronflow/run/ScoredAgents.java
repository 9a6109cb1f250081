package org.kronflow.run;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.network.Partition;
import org.kronflow.problem.Problem;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Candidate;

/** The agents that are scored, as a problem of their own. The judge sees only that, and their part of the state. */
public final class ScoredAgents {
    public final Layout layout;

    /** For each of its agents, the local number in the whole problem. */
    private final int[] sources;

    private final BitSet included = new BitSet();
    private final Field points;
    private final Field multipliers;

    ScoredAgents(Layout whole) {
        Problem problem = whole.problem();
        Partition partition = whole.network().partition();
        int[] ids = problem.scoredAgents();
        int[] owners = Arrays.stream(ids).map(partition::owner).toArray();
        if (Arrays.stream(owners).distinct().count() < partition.ranks().size()) {
            throw new InputException("every rank needs an agent that is scored; use fewer ranks");
        }
        layout = new Layout(
                problem.scoredPart(), partition.ranks(), 1, partition.ranks().size() == 1 ? null : owners, () -> false);
        sources = IntStream.range(0, layout.network().owned())
                .map(agent -> whole.network()
                        .local(partition.place(ids[layout.network().id(agent)])))
                .toArray();
        Arrays.stream(sources).forEach(included::set);
        points = layout.domain().field(layout.width());
        multipliers = layout.domain().field(layout.shared());
    }

    boolean includes(int agent) {
        return included.get(agent);
    }

    public Field points(Field all) {
        return copy(all, points);
    }

    Field multipliers(Field all) {
        return copy(all, multipliers);
    }

    private Field copy(Field all, Field part) {
        for (int c = 0; c < part.width(); c++) {
            for (int agent = 0; agent < sources.length; agent++) {
                part.set(agent, c, all.get(sources[agent], c));
            }
        }
        return part;
    }

    /** The run as the judge sees it. */
    public Candidate view(Run run) {
        return new Candidate() {
            @Override
            public void assess(Assessment into) {
                run.assess(into);
            }

            @Override
            public Field answer() {
                return points(run.answer());
            }

            @Override
            public @Nullable IslandMeans prices() {
                return run.prices();
            }

            @Override
            public @Nullable Field estimate() {
                Field held = run.estimate();
                return held == null ? null : multipliers(held);
            }
        };
    }
}
