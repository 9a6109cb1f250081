package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.kernel.Dense;
import org.kronflow.network.Ledger;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;
import org.kronflow.util.Heap;

/**
 * Newton's equations for all agents together. Each agent eliminates its private variables, and the curvatures that
 * remain add up to the metric. In that metric the step of the common vector is a plain mean of one vector per agent,
 * so neighbours can find it by averaging.
 */
final class NewtonSystem {
    // The sums kept for each component of the common vector.
    private static final int FORCE = 0;
    private static final int OFFSET = 1;
    private static final int FLOW = 2;
    private static final int EXCESS = 3;
    private static final int VOLUME = 4;

    /** Where the limits alone leave directions free, holding some variables still could throw the others far off. */
    private static final double DAMPING = 1e-6;

    final Model model;
    final Members[] members;
    final Desk[] desks;
    final Pass pass;

    /** Each agent's copy of the common vector. */
    final Field copies;

    /** What is being averaged; and afterwards, each agent's step of its copy. */
    final Field messages;

    /** The part of each agent's force that its neighbours are known to balance. These add up to zero. */
    final Field flows;

    final Field demand;
    private final Stage stage;
    private final int n;
    private final Field forces;
    private final Curvatures[] parts;
    private final Metric metric;

    /** The mean copy. Differences from it are small, so their rounding is. */
    private final double[] origin;

    private final double[] extents;
    private final double[] bent;
    private final double[] bentIfDamped;
    private final double[] force;
    private final double[] shortfall;
    private final double[] meanFlow;
    private final double[] floors;
    /** In allocation, the mean amount of each resource: now, and as the agents last knew it. */
    private final double[] nextVolumes;

    private final double[] volumes;
    private final double[] nextEnergy;
    private final int[] inOrder;
    private final Pass assembly;
    private final Pass.Visit assemble = this::assemble;
    private final Pass.Visit disagreement = this::measureDisagreement;
    private final Pass.Visit offer = this::offer;
    private final Pass.Visit direct = this::direct;
    private boolean harden;
    private int assemblies;

    /** The squared length of the step in the metric, which is twice the fall in cost that it promises. */
    double decrement;

    /** The same measure of the copy that is farthest from the mean. */
    double spread;

    /** In allocation: the largest imbalance as a share of the volume, and what all imbalance is worth at the price. */
    double imbalance;

    double imbalanceWorth;

    boolean flat;
    boolean concave;

    /** See {@link Curvatures#doubt}. */
    double doubt;

    NewtonSystem(Model model, Stage stage, Ledger ledger) {
        this.model = model;
        this.stage = stage;
        n = model.common;
        Domain domain = model.layout.domain();
        members = Arrays.stream(model.programs).map(Members::new).toArray(Members[]::new);
        ledger.keep("members", Members.store(model.layout, members));
        int chunks = Math.clamp(4_000_000L / ((long) n * n), 1, 16);
        Heap.require(8.0 * n * (5.0 * domain.owned() + 2.0 * n * chunks), "Newton's method");
        assembly = new Pass(domain, chunks, 5 * n);
        pass = new Pass(domain, chunks, 2 * n);
        desks = IntStream.range(0, domain.workers())
                .mapToObj(worker -> new Desk(model, members, stage, worker))
                .toArray(Desk[]::new);
        parts = Stream.generate(() -> new Curvatures(n))
                .limit(assembly.chunks())
                .toArray(Curvatures[]::new);
        copies = domain.field(n);
        messages = domain.field(n);
        flows = domain.field(n);
        forces = domain.field(n);
        Stream.of(copies, messages, flows).map(AgentStore::of).forEach(store -> ledger.keep("averaging", store));
        demand = model.layout.demand();
        metric = new Metric(n, ledger);
        origin = ledger.numbers("origin", n);
        extents = ledger.numbers("extents", n);
        bent = ledger.numbers("bent", n);
        Arrays.fill(bent, model.priced ? 1 : 0);
        bentIfDamped = new double[n];
        force = new double[n];
        shortfall = new double[n];
        meanFlow = new double[n];
        floors = new double[n];
        volumes = ledger.numbers("volumes", n);
        nextVolumes = ledger.numbers("nextVolumes", n);
        nextEnergy = ledger.numbers("nextEnergy", 1);
        inOrder = IntStream.range(0, n).toArray();
    }

    /** Sets up the equations at the present point. The result is valid until the next call. */
    Tally assemble(boolean hardenLimits) {
        harden = hardenLimits;
        assemblies++;
        stage.set(Stage.Key.ENERGY, nextEnergy[0]);
        System.arraycopy(nextVolumes, 0, volumes, 0, n);
        boolean precise = stage.get(Stage.Key.PRECISE) > 0;
        for (Curvatures part : parts) {
            part.clear(n, precise);
        }
        Tally tally = assembly.run(assemble);
        Curvatures sum = parts[0];
        for (int chunk = 1; chunk < parts.length; chunk++) {
            sum.addTail(1, parts[chunk], 0, inOrder);
        }
        sum.sumOver(model.layout.domain().ranks());
        imbalance = 0;
        imbalanceWorth = 0;
        for (int c = 0; c < n; c++) {
            force[c] = tally.of(FORCE * n + c);
            origin[c] += tally.of(OFFSET * n + c) / model.agents();
            meanFlow[c] = tally.of(FLOW * n + c) / model.agents();
            extents[c] = Math.max(extents[c], Math.abs(origin[c]));
            nextVolumes[c] = tally.of(VOLUME * n + c) / model.agents();
            double excess = Math.abs(tally.of(EXCESS * n + c));
            imbalance = Math.max(imbalance, Assessment.share(excess, tally.of(VOLUME * n + c)));
            imbalanceWorth +=
                    Math.max(0, excess - 4 * Circuit.ROUNDING * tally.of(VOLUME * n + c)) * Math.abs(origin[c]);
        }
        double gap = tally.of(Tally.Sum.GAP);
        nextEnergy[0] = stage.withCost() ? gap + tally.of(Tally.Sum.GROSS) : 1e4 * gap;
        double known = stage.get(Stage.Key.ENERGY);
        stage.set(Stage.Key.ENERGY, nextEnergy[0]);
        // Damping would hide a limit that gives way slowly, so it ends long before a relaxation can prove
        // infeasibility.
        boolean mayDamp = !stage.withCost() && !model.priced && gap > 0.2 * tally.of(Tally.Sum.RELAXATION);
        boolean damped = mayDamp && stage.get(Stage.Key.SINGULAR) > 0;
        if (damped) {
            sum.damp(DAMPING);
            System.arraycopy(bent, 0, bentIfDamped, 0, n);
        }
        sum.eliminate(n, force, floors, extents, stage, damped ? bentIfDamped : bent);
        // The agents eliminate their own variables again later, and must decide as they just did.
        stage.set(Stage.Key.ENERGY, known);
        if (!precise && sum.weakest < 1e-7) {
            stage.set(Stage.Key.PRECISE, 1);
            return assemble(false);
        }
        if (sum.raised && mayDamp && !damped) {
            stage.set(Stage.Key.SINGULAR, 1);
            return assemble(false);
        }
        metric.set(sum);
        flat = sum.raised || tally.of(Tally.Peak.FLAT) > 0;

        doubt = model.priced ? 0 : sum.doubt;
        concave = sum.weakest < -1e-6 || tally.of(Tally.Peak.CONCAVITY) > 0;
        double alone = tally.of(Tally.Sum.DECREMENT);
        double together = 0;
        double restoring = 0;
        for (int c = 0; c < n; c++) {
            force[c] /= Math.sqrt(sum.high[c][c]);
            together += force[c] * force[c];
            shortfall[c] = -tally.of(EXCESS * n + c);
        }
        if (model.priced) {
            // What the agents would gain alone at a wrong price is no gain; the new price takes it back.
            metric.fromForce(shortfall);
            restoring = Dense.dot(force, 0, shortfall, 0, n);
        }
        decrement = model.priced
                ? Math.abs(alone - together + 2 * restoring) + 1e-8 * (alone + together)
                : alone + together;
        spread = pass.run(disagreement).of(Tally.Peak.SPREAD);
        return tally;
    }

    private void assemble(int agent, int worker, int chunk, Tally tally) {
        Desk desk = desks[worker];
        Barrier barrier = desk.barrier(agent);
        barrier.evaluate(agent, 0, tally);
        barrier.review(harden);
        desk.reduce(barrier, agent, copies, demand, volumes);
        Program program = barrier.members.program;
        int privates = program.privates();
        for (int k = 0; k < privates; k++) {
            tally.add(Tally.Sum.DECREMENT, desk.gradient[k] / desk.matrix.high[k][k] * desk.gradient[k]);
        }
        tally.raise(Tally.Peak.FLAT, desk.matrix.raised ? 1 : 0);
        tally.raise(Tally.Peak.CONCAVITY, desk.matrix.weakest < -1e-6 ? 1 : 0);
        double sign = model.priced ? -1 : 1;
        model.locate(agent, desk.places);
        parts[chunk].addTail(sign, desk.matrix, privates, desk.places);
        Arrays.fill(desk.vector, 0);
        for (int k = 0; k < (model.priced ? n : program.size() - privates); k++) {
            desk.vector[desk.places[k]] = -sign * desk.gradient[privates + k];
        }
        for (int c = 0; c < n; c++) {
            forces.set(agent, c, desk.vector[c]);
            tally.add(FORCE * n + c, desk.vector[c]);
            tally.add(OFFSET * n + c, copies.get(agent, c) - origin[c]);
            tally.add(FLOW * n + c, flows.get(agent, c));
            if (model.priced) {
                int k = program.variable(c);
                tally.add(EXCESS * n + c, barrier.circuit.value[k] - demand.get(agent, c));
                tally.add(VOLUME * n + c, barrier.circuit.magnitude[k] + Math.abs(demand.get(agent, c)));
            }
        }
    }

    private void measureDisagreement(int agent, int worker, int chunk, Tally tally) {
        double[] offset = desks[worker].vector;
        for (int c = 0; c < n; c++) {
            double apart = copies.get(agent, c) - origin[c];
            offset[c] = Math.abs(apart) <= 4 * Math.ulp(origin[c]) ? 0 : apart;
        }
        metric.fromMove(offset);
        tally.raise(Tally.Peak.SPREAD, Dense.dot(offset, 0, offset, 0, n));
    }

    /** Writes the messages, whose mean is where the copies should go. Returns their root mean square. */
    double offer() {
        return Math.sqrt(pass.run(offer).of(Tally.Sum.SPREAD) / model.agents());
    }

    private void offer(int agent, int worker, int chunk, Tally tally) {
        double[] message = desks[worker].vector;
        double[] offset = desks[worker].other;
        for (int c = 0; c < n; c++) {
            flows.set(agent, c, flows.get(agent, c) - meanFlow[c]);
            message[c] = model.agents() * (forces.get(agent, c) - flows.get(agent, c));
            offset[c] = copies.get(agent, c) - origin[c];
        }
        metric.fromForce(message);
        metric.fromMove(offset);
        for (int c = 0; c < n; c++) {
            message[c] += offset[c];
            messages.set(agent, c, message[c]);
        }
        tally.add(Tally.Sum.SPREAD, Dense.dot(message, 0, message, 0, n));
        shiftFlow(agent, message, 1);
    }

    private void shiftFlow(int agent, double[] message, double sign) {
        metric.toForce(message);
        for (int c = 0; c < n; c++) {
            flows.set(agent, c, flows.get(agent, c) + sign * message[c] / model.agents());
        }
    }

    /** Turns the averaged messages into every agent's step. Returns the largest step against its variable's extent. */
    double direct() {
        return pass.run(direct).of(Tally.Peak.GROWTH);
    }

    private void direct(int agent, int worker, int chunk, Tally tally) {
        Desk desk = desks[worker];
        double[] move = desk.vector;
        for (int c = 0; c < n; c++) {
            move[c] = messages.get(agent, c);
            desk.other[c] = move[c];
        }
        shiftFlow(agent, desk.other, -1);
        metric.toMove(move);
        for (int c = 0; c < n; c++) {
            move[c] += origin[c] - copies.get(agent, c);
            messages.set(agent, c, move[c]);
        }
        Barrier barrier = desk.barrier(agent);
        Members batch = barrier.members;
        int privates = batch.program.privates();
        model.locate(agent, desk.places);
        for (int k = 0; k < (model.priced ? n : batch.variables - privates); k++) {
            desk.step[privates + k] = move[desk.places[k]];
        }
        if (privates > 0) {
            barrier.evaluate(agent, 0, tally);
            desk.reduce(barrier, agent, copies, demand, volumes);
            desk.matrix.substitute(privates, desk.gradient, desk.step);
        }
        int member = agent - batch.program.batch().first;
        System.arraycopy(desk.step, 0, batch.steps, member * batch.variables, batch.variables);
        for (int k = 0; k < batch.variables; k++) {
            tally.raise(
                    Tally.Peak.GROWTH,
                    Assessment.share(Math.abs(desk.step[k]), batch.memory[batch.extent(member) + k]));
        }
    }

    /** The mean copy at the last assembly. */
    double mean(int component) {
        return origin[component];
    }

    int takeAssemblies() {
        int taken = assemblies;
        assemblies = 0;
        return taken;
    }
}
