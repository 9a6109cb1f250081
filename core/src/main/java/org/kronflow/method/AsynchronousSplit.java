package org.kronflow.method;

import java.util.Arrays;
import java.util.Map;
import org.kronflow.Hashing;
import org.kronflow.kernel.Linear;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Blocks;
import org.kronflow.layout.Operators;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.run.Assembly;
import org.kronflow.run.DualSteps;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.verdict.BlockResiduals;

/**
 * Dual ascent on the agreement of the copies. Agent i minimises its cost plus the sum over arcs of (theta_ij - theta_ji) . z,
 * and steps theta_ij by gamma_i (z_i - z_j). They do so one at a time, as their timers fire. */
final class AsynchronousSplit implements Run {
    private static final int TIME = 0;
    private static final int FIRINGS = 1;

    private final Assembly assembly;
    private final Network network;
    private final Blocks blocks;

    private final DualSteps steps;
    private final double[] z;
    private final double[] prices;
    private final double[] theta;
    private final double[][] pulls;
    private final Mailbox copies;
    private final Mailbox multipliers;
    private final Batched argmin;
    private final BlockResiduals residuals;
    private final double[] saved;
    private final Sweep solveAll;

    private boolean published;

    AsynchronousSplit(Assembly assembly) {
        this.assembly = assembly;
        assembly.requireFixedUndirected();
        assembly.require(
                assembly.domain.ranks().size() == 1,
                "fires one agent at a time, so it cannot run on several ranks; use dual-split or auto");
        assembly.require(
                !assembly.settings.impaired(),
                "has timers of its own, and does not run on an imperfect network; use dual-split");
        assembly.theory.connected().convex();
        network = assembly.network;
        blocks = new Blocks(assembly.layout);
        steps = new DualSteps(assembly, true);
        z = blocks.array();
        prices = blocks.array();
        pulls = blocks.scratch();
        copies = assembly.channels.mailbox(blocks::message);
        multipliers = assembly.channels.mailbox(blocks::message);
        theta = new double[multipliers.total()];
        assembly.ledger.state("copies", blocks.store(z));
        assembly.ledger.state("prices", blocks.store(prices));
        assembly.ledger.state("theta", multipliers.store(theta));
        argmin = assembly.warm(assembly.layout.operators().argmin(Operators.Accuracy.TRACKING));
        residuals = new BlockResiduals(assembly.layout, blocks, false);
        saved = assembly.ledger.numbers("timers", 2);
        solveAll = tile -> {
            for (int i = tile.from(); i < tile.to(); i++) {
                solve(tile.worker(), i);
            }
        };

        Field start = network.shared(assembly.layout.start());
        for (int i = 0; i < network.owned(); i++) {
            blocks.assemble(i, start, z, blocks.start(i));
        }
    }

    private void step() {
        if (!published) {
            publish();
        }
        if (saved[FIRINGS] == 0) {
            assembly.domain.sweep(solveAll);
            assembly.work.add(0, 1);
        }
        for (int k = 0; k < assembly.agents(); k++) {
            fire();
        }
    }

    /** Mailboxes are not part of a checkpoint, so they are filled from the state before the first step. */
    private void publish() {
        for (int i = 0; i < network.owned(); i++) {
            blocks.write(i, z, copies);
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int k = 0; k < multipliers.length(arc); k++) {
                    multipliers.write(arc, k, theta[multipliers.offset(arc) + k]);
                }
            }
        }
        published = true;
    }

    /** N timers of rate 1 are one timer of rate N that picks a uniform agent, so a firing needs no queue. */
    void fire() {
        long key = Hashing.mix(assembly.settings.seed(), (long) saved[FIRINGS]++);
        saved[TIME] -= Math.log(Hashing.uniform(key, 0)) / assembly.agents();
        int agent = network.local((int) (Hashing.uniform(key, 1) * assembly.agents()));
        ascend(agent);
        solve(0, agent);
        int messages = 2 * network.degree(agent);
        for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
            solve(0, network.neighbour(arc));
            messages += network.degree(network.neighbour(arc));
        }
        assembly.channels.count(messages, 128.0 * assembly.layout.width());
        assembly.work.addSolves(1 + network.degree(agent));
    }

    private void solve(int worker, int i) {
        int at = blocks.start(i);
        Arrays.fill(prices, at, at + blocks.size(i), 0);
        for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
            for (int k = 0; k < multipliers.length(arc); k++) {
                prices[blocks.sent(i, arc, k)] -=
                        theta[multipliers.offset(arc) + k] - multipliers.read(arc, blocks.mirror(i, arc, k));
            }
        }
        double step = 1 / steps.modulus(i);
        Linear.affine(pulls[worker], 0, step, prices, at, 0, blocks.size(i));
        argmin.applyOne(worker, i, blocks.batch(i), z, at, pulls[worker], 0, step, 0);
        blocks.write(i, z, copies);
    }

    private void ascend(int i) {
        for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
            for (int k = 0; k < multipliers.length(arc); k++) {
                int at = multipliers.offset(arc) + k;
                theta[at] += steps.gamma(i) * (z[blocks.sent(i, arc, k)] - copies.read(arc, blocks.mirror(i, arc, k)));
                multipliers.write(arc, k, theta[at]);
            }
        }
    }

    @Override
    public long advance(long most, double until) {
        step();
        return 1;
    }

    @Override
    public void assess(Assessment into) {
        residuals.assess(z, prices, into);
    }

    @Override
    public Field answer() {
        return residuals.point();
    }

    @Override
    public void describe(Map<String, Object> details) {

        details.put("firings", (long) saved[FIRINGS]);
        details.put("timerTime", saved[TIME]);
    }
}
