package org.kronflow.solve;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.network.OrderedStream;
import org.kronflow.problem.Dataset;
import org.kronflow.run.SteppedRun;
import org.kronflow.tile.Field;

/** A live view of a run, valid only during the call that receives it. Residuals are as in {@link Result}. */
public final class Progress {
    private final Engine engine;

    Progress(Engine engine) {
        this.engine = engine;
    }

    public long steps() {
        return engine.steps();
    }

    /** Model time, or NaN if the method is not a flow. */
    public double time() {
        return engine.modelTime().orElse(Double.NaN);
    }

    public double seconds() {
        return engine.loop[StopRule.SECONDS];
    }

    public double messages() {
        return engine.assembly.channels().messages();
    }

    public double bits() {
        return engine.assembly.channels().bits();
    }

    public double gradientEvaluations() {
        return engine.assembly.work().gradients();
    }

    /** This and the next two need every rank to ask. */
    public Scores scores(Reference reference) {
        engine.measureUnbooked();
        return engine.scorer().against(reference);
    }

    /** The share of the rows whose class the agents' mean point gets right; NaN if there is an {@link #accuracyObstacle}. */
    public double accuracy(Dataset test) {
        return engine.scorer().accuracy(test);
    }

    /** Why no accuracy can be had on these rows. */
    public Optional<String> accuracyObstacle(Dataset test) {
        return engine.scorer().classifier(test).obstacle();
    }

    /** For each record NAME its NAME_mean and NAME_max, and the regret. Every rank must ask. */
    public Map<String, Double> extras() {
        Map<String, Double> extras = new LinkedHashMap<>();
        engine.regret().ifPresent(regret -> extras.put("regret", regret));
        if (engine.run instanceof SteppedRun run) {
            engine.measureUnbooked();
            run.outputs()
                    .records()
                    .forEach((name, summary) -> summary.forEach((kind, value) -> extras.put(name + "_" + kind, value)));
        }
        return extras;
    }

    /** Shows one of a stated method's states, as {@link #forEachAgent(Result.AgentVisitor)} shows the answers. */
    public void forEachAgent(String state, Result.AgentVisitor visitor) {
        Network network = engine.layout.network();
        OrderedStream.run(network.partition(), network::local, engine.state(state), visitor::visit);
    }

    public void forEachAgent(Result.AgentVisitor visitor) {
        new Answers(engine.layout, engine.run.answer()).stream(visitor);
    }

    public double objective() {
        return engine.measureUnbooked().objective;
    }

    public double stationarity() {
        return engine.measureUnbooked().stationarity;
    }

    public double feasibility() {
        return engine.measureUnbooked().feasibility;
    }

    public double consensus() {
        return engine.measureUnbooked().consensus;
    }

    public double gap() {
        return engine.measureUnbooked().gap;
    }

    /** The root mean square distance from the problem's own solution; NaN if it gives none. */
    public double distanceFromSolution() {
        return engine.measureUnbooked().distance;
    }

    /** One component of these agents' answers; zero where an agent has none. Under MPI every rank must ask. */
    public double[] sample(int[] agents, int component) {
        return sample(engine.layout, engine.run.answer(), agents, component);
    }

    static double[] sample(Layout layout, Field field, int[] agents, int component) {
        Network network = layout.network();
        double[] values = new double[agents.length];
        for (int k = 0; k < agents.length; k++) {
            int place = network.partition().place(agents[k]);
            if (place >= 0 && component < layout.problem().dimension(agents[k])) {
                values[k] = field.get(network.local(place), layout.place(network.local(place), component));
            }
        }
        network.domain().ranks().sum(values, values.length);
        return values;
    }

    Engine engine() {
        return engine;
    }
}
