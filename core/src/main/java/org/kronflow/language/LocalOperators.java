package org.kronflow.language;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Expr;
import org.kronflow.formula.RowSampler;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Operators;

/** The operators on the agent's own problem, for one pass through a method's formulas. It counts their work. */
final class LocalOperators {
    /** A subgradient that is to be taken where the step ends, once it is known how the state moves with it. */
    record Deferred(Signal unknown, Signal point, boolean ofViolation) {}

    final List<Deferred> deferred = new ArrayList<>();
    private final Set<Signal> gradients = new HashSet<>();
    private final Set<Signal> solves = new HashSet<>();
    private final Set<Signal> costs = new HashSet<>();
    private final Set<Signal> hessians = new HashSet<>();
    private final Machine machine;
    private final Signals s;
    private final Evaluation.Purpose purpose;
    private final boolean steps;
    private final Signal time;
    private final @Nullable Signal implicitStep;

    LocalOperators(Machine machine, Evaluation.Purpose purpose, Signal time, @Nullable Signal implicitStep) {
        this.machine = machine;
        this.purpose = purpose;
        this.time = time;
        this.implicitStep = implicitStep;
        steps = purpose == Evaluation.Purpose.STEP;
        s = machine.signals;
    }

    /** At this pass's time. */
    LocalProblem problem() {
        machine.local.motion.enter(time);
        return machine.local;
    }

    Machine.Cost cost() {
        return new Machine.Cost(gradients.size(), solves.size(), costs.size(), hessians.size());
    }

    private Signal onBlock(Signal point, UnaryOperator<Signal> operator) {
        return machine.components.toUser(operator.apply(machine.components.toStored(point)));
    }

    Signal apply(Expr call, Operator operator, IntFunction<Signal> args) {
        Signal v = args.apply(0);
        return switch (operator) {
            case GRAD, VIOLATION_GRAD -> subgradient(v, operator == Operator.VIOLATION_GRAD);
            case SMOOTH_GRAD -> counted(gradients, gradient(Batch.Part.SMOOTH, v));
            case IMPLICIT -> {
                Signal reach = implicitStep == null ? null : s.multiply(implicitStep, args.apply(2));
                yield reach == null
                        ? explicit(v, false)
                        : implicit(call, s.add(v, s.multiply(reach, args.apply(1))), reach, false);
            }
            case PROX -> counted(solves, prox(call, Batch.Part.WHOLE, v, args.apply(1)));
            case PROX_REST -> prox(call, Batch.Part.KINKS, v, args.apply(1));
            case ARGMIN ->
                counted(
                        solves,
                        problem()
                                .argmin(
                                        v,
                                        args.apply(1),
                                        steps ? Operators.Accuracy.TRACKING : Operators.Accuracy.COLD,
                                        machine.solverName(call, steps)));
            case PROJECT -> onBlock(v, problem()::project);
            case PROJECT_SET -> onBlock(v, problem()::projectOnSet);
            case USAGE -> onBlock(v, point -> s.multiply(machine.vocabulary.get("shared"), point));
            case CONSTRAINTS -> problem().constraints(machine.components.toStored(v));
            case PULLBACK -> onBlock(v, point -> problem().pullback(point, args.apply(1)));
            case LMO -> onBlock(v, problem()::linearMinimiser);
            case COST -> tallied(Counts.COSTS, costs, problem().cost(machine.components.toStored(v)));
            default ->
                tallied(
                        Counts.HESSIANS,
                        hessians,
                        machine.components.matrixToUser(problem().hessian(machine.components.toStored(v))));
        };
    }

    private static Signal counted(Set<Signal> kind, Signal value) {
        kind.add(value);
        return value;
    }

    private Signal tallied(String name, Set<Signal> kind, Signal value) {
        if (steps) {
            machine.counts.cell(name);
        }
        return counted(kind, value);
    }

    private Signal prox(Expr call, Batch.Part part, Signal v, Signal step) {
        return onBlock(
                v,
                point -> problem()
                        .prox(
                                part,
                                true,
                                steps ? Operators.Accuracy.WARM : Operators.Accuracy.COLD,
                                point,
                                step,
                                machine.solverName(call, steps)));
    }

    private Signal subgradient(Signal point, boolean ofViolation) {
        if (implicitStep == null) {
            return explicit(point, ofViolation);
        }
        return deferred.stream()
                .filter(other -> other.point.equals(point) && other.ofViolation == ofViolation)
                .findFirst()
                .orElseGet(() -> {
                    deferred.add(new Deferred(
                            s.read(Store.of("", machine.layout.domain().scratch(machine.layout.width()))),
                            point,
                            ofViolation));
                    return deferred.getLast();
                })
                .unknown;
    }

    Signal explicit(Signal point, boolean ofViolation) {
        boolean smooth = purpose == Evaluation.Purpose.SMOOTH_LOOK;
        return counted(
                gradients,
                !ofViolation
                        ? gradient(smooth ? Batch.Part.SMOOTH : Batch.Part.WHOLE, point)
                        : smooth ? s.number(0) : onBlock(point, problem()::violationGradient));
    }

    /** First values draw their rows as a round 0. */
    private Signal gradient(Batch.Part part, Signal v) {
        RowSampler sampler = machine.sampler;
        return onBlock(
                v,
                point -> sampler == null || (!steps && !time.is(0))
                        ? problem().gradient(part, point)
                        : problem().sampledGradient(part, point, sampler, time.is(0) ? time : machine.draw));
    }

    /** The subgradient at the end of a move, which lets a point come to rest on a kink. */
    Signal implicit(Object site, Signal target, Signal reach, boolean ofViolation) {
        String name = machine.solverName(site, true);
        Signal end = onBlock(
                target,
                point -> ofViolation
                        ? problem().violationProx(false, Operators.Accuracy.WARM, point, reach, name)
                        : problem().prox(Batch.Part.WHOLE, false, Operators.Accuracy.WARM, point, reach, name));
        return s.divideByShared(s.subtract(target, counted(solves, end)), reach);
    }
}
