package org.kronflow.run;

import java.util.Objects;
import org.kronflow.algorithm.Integrator;
import org.kronflow.language.Machine;
import org.kronflow.language.StatedFlow;
import org.kronflow.layout.Goal;

/**
 * The scheme that steps a flow.
 *
 * @param roughness what in the flow defeats error control and higher orders; empty if nothing does
 */
record IntegratorChoice(Integrator scheme, String roughness) {
    /** {@code usual} is the method's own choice for a smooth problem at a free step. */
    static IntegratorChoice of(Assembly assembly, Machine machine, StatedFlow flow, Recipe recipe) {
        Settings settings = assembly.settings;
        Integrator usual = recipe.equations().integrator();
        boolean smooth = assembly.layout.goal() != Goal.FEASIBLE_POINT && assembly.traits.smoothCosts();
        String roughness = recipe.isBuiltIn()
                ? ""
                : flow.readsMemory()
                        ? "memory"
                        : flow.remembers()
                                ? "events or delays"
                                : machine.isRandom() ? "noise" : flow.jumps() ? "a rate that jumps with the state" : "";
        boolean firstOrder = settings.impaired()
                || (!roughness.isEmpty() && usual == Integrator.DOPRI5)
                || (settings.moving() && (settings.step() > 0 || !machine.followsTime()));
        Integrator fallback = !smooth
                ? Integrator.PROX
                : firstOrder
                        ? Integrator.EULER
                        : settings.step() > 0 && usual == Integrator.DOPRI5 ? Integrator.RK4 : usual;
        Integrator chosen = Objects.requireNonNullElse(settings.integrator(), fallback);
        boolean adaptive = chosen == Integrator.DOPRI5 || chosen == Integrator.RKC;
        assembly.require(!settings.impaired() || !adaptive, "needs euler, rk4 or prox on an imperfect network");
        assembly.require(
                !flow.readsMemory() || chosen == Integrator.EULER || chosen == Integrator.PROX,
                "has memory, which " + chosen.key() + " cannot keep between its stages; use euler or prox");
        assembly.require(
                !flow.remembers() || !adaptive,
                "has broadcast or past, which need a fixed step; use euler, rk4 or prox");
        if (!smooth && chosen != Integrator.PROX) {
            assembly.theory.notes.add(chosen.key()
                    + " chatters at kinks, and may stop short of the tolerance; the prox integrator does not");
        }
        if (!roughness.isEmpty() && settings.integrator() == null && usual == Integrator.DOPRI5) {
            assembly.theory.notes.add("the flow has " + roughness + ", so it takes fixed first-order steps with "
                    + chosen.key() + (settings.step() > 0 ? "" : "; choose their length with --step"));
        }
        if (Double.isFinite(settings.maxStep()) && (!adaptive || settings.step() > 0)) {
            assembly.theory.notes.add("the steps are fixed, so the longest step has no effect");
        }
        return new IntegratorChoice(chosen, roughness);
    }
}
