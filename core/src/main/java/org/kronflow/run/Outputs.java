package org.kronflow.run;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Equations;
import org.kronflow.language.Machine;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Criterion;
import org.kronflow.verdict.GlobalResiduals;

/** What a stated method answers, and the judgement of that by its family's conditions. */
public final class Outputs {
    final Machine.Output answer;
    private final Machine.@Nullable Output prices;
    private final Criterion criterion;

    Outputs(Assembly assembly, Machine machine) {
        Layout layout = assembly.layout;
        int width = assembly.family.multiplierLength(layout, machine.width());
        answer = requireNonNull(machine.output(Equations.Part.ANSWER, machine.width()));
        Machine.Output price = machine.output(Equations.Part.PRICE, width);
        prices = price != null ? price : machine.output(Equations.Part.MULTIPLIERS, width);
        criterion = assembly.family.criterion(
                layout,
                assembly.demand(),
                answer.field(),
                prices == null ? null : prices.field(),
                assembly.settings.tolerance());
    }

    @Nullable
    Field multipliers() {
        return prices == null ? null : prices.refreshed();
    }

    public void assess(Assessment into) {
        criterion.assess(answer.refreshed(), multipliers(), into);
    }

    /** Each agent's own block. */
    Field point() {
        return criterion.ownBlocks(answer.refreshed());
    }

    public GlobalResiduals global() {
        return (GlobalResiduals) criterion;
    }

    @Nullable
    IslandMeans means() {
        return criterion.prices();
    }

    void describe(Map<String, Object> details) {
        criterion.describe(details);
    }
}
