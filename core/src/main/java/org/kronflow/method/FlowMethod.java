package org.kronflow.method;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.algorithm.Method;
import org.kronflow.integrate.Flow;
import org.kronflow.integrate.Integration;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Operators;
import org.kronflow.problem.Family;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/** What the flows share: the choice of integrator, and subgradients that are explicit or implicit as it demands. */
abstract class FlowMethod extends Flow implements Method {
    final Setup setup;
    final Integrator integrator;
    private final TileMap gradient;
    private final @Nullable TileProx prox;
    private final Field target;
    private final Gauge gauge;

    /** {@code usual} is the integrator for a smooth problem at a free step. */
    FlowMethod(Setup setup, boolean smooth, Integrator usual) {
        this.setup = setup;
        Settings settings = setup.settings;
        boolean impaired = settings.impairments().any();
        Integrator fallback = !smooth
                ? Integrator.PROX
                : impaired ? Integrator.EULER : settings.step() > 0 && usual != Integrator.RKC ? Integrator.RK4 : usual;
        integrator = Objects.requireNonNullElse(settings.integrator(), fallback);
        setup.require(
                !impaired || (integrator != Integrator.DOPRI5 && integrator != Integrator.RKC),
                "needs euler, rk4 or prox on an imperfect network");
        if (!smooth && integrator != Integrator.PROX) {
            setup.theory.notes.add(integrator.key()
                    + " chatters at kinks, and may stop short of the tolerance; the prox integrator does not");
        }
        setup.channels.setPostsPerStep(integrator == Integrator.RK4 ? 4 : 1);
        Operators operators = setup.operators();
        boolean ofViolation = setup.family() == Family.FEASIBILITY;
        gradient =
                setup.counted(ofViolation ? operators.violationGradient(false) : operators.gradient(Batch.Part.WHOLE));
        prox = integrator != Integrator.PROX
                ? null
                : setup.countedProx(setup.warm(
                        ofViolation
                                ? operators.violationProx(false, Operators.Accuracy.WARM)
                                : operators.prox(Batch.Part.WHOLE, false, Operators.Accuracy.WARM)));
        target = setup.scratch();
        gauge = setup.gauge();
    }

    /**
     * A subgradient g of the cost for a point that moves at {@code speed (force - g)}. The prox integrator takes it where
     * that move ends, so that a point can come to rest on a kink. The force is a field times a scale.
     */
    final void subgradient(Tile tile, Field g, Field point, double speed, double scale, Field force) {
        if (prox == null) {
            gradient.apply(tile, g, point);
            return;
        }
        double reach = implicitStep * speed;
        tile.combine(target, 1, point, reach * scale, force);
        prox.apply(tile, g, target, reach);
        tile.combine(g, 1 / reach, target, -1 / reach, g);
    }

    /** The curvature that limits the step. The prox integrator has no such limit. */
    final double explicitCurvature(Field point) {
        return prox == null ? gauge.curvature(point) : 0;
    }

    @Override
    protected final void exchange() {
        setup.channels.enter(setup.channels.phase(), time);
        send();
    }

    abstract void send();

    /** The prices of the present state, at this model time. */
    abstract Field multipliers(double now);

    /** Whether the stable step is the same everywhere and at all times. */
    boolean steadyStep() {
        return setup.traits.constantCurvature();
    }

    Integration.@Nullable Shortcut shortcut() {
        return null;
    }

    /** The judge of this flow's state, if it is not the usual one of its family. */
    @Nullable
    GlobalResiduals ownResiduals() {
        return null;
    }

    @Override
    public final void step() {
        throw new UnsupportedOperationException("a flow is stepped by its integrator");
    }
}
