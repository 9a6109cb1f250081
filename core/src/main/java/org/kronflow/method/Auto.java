package org.kronflow.method;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.binding.FamilyRules;
import org.kronflow.layout.Layout;
import org.kronflow.newton.Model;
import org.kronflow.optimality.Judge;
import org.kronflow.run.Assembly;
import org.kronflow.run.Settings;

/** Chooses between a splitting, whose rounds are cheap, and Newton's method, which no conditioning slows. */
public final class Auto {
    /** Beyond this many agents, or this length of a partitioned point, a splitting that can work at all is quicker. */
    private static final int MANY_AGENTS = 200;

    private static final int LONG_PARTITION = 100;

    /** The most operations that Newton's method may spend on applying its metric once for every agent. */
    private static final double METRIC_WORK = 2e9;

    private Auto() {}

    /** What runs first. {@code usual} is the family's splitting, or what stands in for it. */
    public static Algorithm first(Layout layout, Settings settings, Algorithm usual) {
        return !settings.moving()
                        && Catalogue.isPlainSplitting(usual)
                        && settings.parameters().isEmpty()
                        && prefersNewton(layout, () -> new Judge(layout, layout.demand()))
                ? Catalogue.NEWTON
                : usual;
    }

    /** The baseline must be sure to arrive, so only many agents with closed proxes, or a long partitioned point, get the splitting. */
    static boolean takesNewtonCentrally(Assembly assembly) {
        boolean easy = (assembly.layout.rules().ragged()
                        || (assembly.agents() > MANY_AGENTS && assembly.traits.closedProxes()))
                && !prefersNewton(assembly.layout, assembly::judge);
        return !easy && !assembly.settings.moving() && assembly.judge().model() != null;
    }

    private static boolean prefersNewton(Layout layout, Supplier<Judge> judges) {
        FamilyRules rules = layout.rules();
        boolean closed = !rules.ragged() && layout.traits().closedProxes();
        boolean many = layout.problem().agents() > MANY_AGENTS;
        if (closed && layout.width() == 1 && (many || rules.priced())) {
            return false;
        }
        Judge judge = judges.get();
        Model model = layout.problem().hasUsage() && judge.isCrowd() ? null : judge.model();
        if (model == null || layout.problem().agents() * Math.pow(model.common(), 2) > METRIC_WORK) {
            return false;
        }
        boolean large = rules.ragged() ? model.common() > LONG_PARTITION : closed && many;
        return !large || !(judge.firstCondition() < Judge.ILL_CONDITIONED);
    }

    /** What takes over if a method gives up, or null. {@code automatic} is whether {@code auto} chose it. */
    public static @Nullable Algorithm after(Algorithm last, Algorithm usual, boolean automatic) {
        if (last.equals(Catalogue.CENTRAL)) {
            return Catalogue.CENTRAL_SPLITTING;
        }
        if (automatic && last.equals(Catalogue.NEWTON)) {
            return usual;
        }
        return automatic && Catalogue.isPlainSplitting(last) ? Catalogue.NEWTON : null;
    }
}
