package org.kronflow.run;

import static java.util.Objects.requireNonNull;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Equations;
import org.kronflow.language.Machine;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Criterion;
import org.kronflow.verdict.GlobalResiduals;

/** What a stated method answers, and the judgement of that by its family's conditions. */
public final class Outputs {
    final Machine.Output answer;
    private final Machine.@Nullable Output prices;
    private final Criterion criterion;
    private final Map<String, Machine.Output> records;
    private final Domain domain;
    private final int agents;
    private final @Nullable ScoredAgents scored;

    Outputs(Assembly assembly, Machine machine) {
        Layout layout = assembly.layout;
        int width = assembly.family.multiplierLength(layout, machine.width());
        answer = requireNonNull(machine.output(Equations.Part.ANSWER, machine.width()));
        Machine.Output price = machine.output(Equations.Part.PRICE, width);
        prices = price != null ? price : machine.output(Equations.Part.MULTIPLIERS, width);
        records = machine.records();
        domain = assembly.domain;
        agents = assembly.agents();
        scored = assembly.scored;
        criterion = assembly.family.criterion(
                assembly.judged(),
                assembly.judgedDemand,
                answer.field(),
                prices == null ? null : prices.field(),
                assembly.settings.tolerance());
    }

    @Nullable
    Field multipliers() {
        return prices == null ? null : prices.refreshed();
    }

    public void assess(Assessment into) {
        Field held = multipliers();
        criterion.assess(
                scored == null ? answer.refreshed() : scored.points(answer.refreshed()),
                scored == null || held == null ? held : scored.multipliers(held),
                into);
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
        if (!records.isEmpty()) {
            details.put("records", records());
        }
    }

    /** The mean and the largest of each record, over the agents that are scored. Every rank must ask. */
    public Map<String, Map<String, Double>> records() {
        Map<String, Map<String, Double>> all = new LinkedHashMap<>();
        records.forEach((name, output) -> {
            Field values = output.refreshed();
            DoubleSummaryStatistics own = IntStream.range(0, domain.owned())
                    .filter(agent -> scored == null || scored.includes(agent))
                    .mapToDouble(agent -> values.get(agent, 0))
                    .summaryStatistics();
            Map<String, Double> summary = new LinkedHashMap<>();
            summary.put(
                    "mean",
                    domain.sumOverRanks(own.getSum())
                            / (scored == null ? agents : scored.layout.problem().agents()));
            summary.put("max", domain.maxOverRanks(own.getMax()));
            all.put(name, summary);
        });
        return all;
    }
}
