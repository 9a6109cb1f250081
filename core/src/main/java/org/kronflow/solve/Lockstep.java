package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.kronflow.run.LaneRun;
import org.kronflow.run.SteppedRun;

/** Runs several solvers of one method to their ends, taking their steps together for as long as that pays. */
final class Lockstep {
    /** Fewer runs would not fill a vector. */
    static final int LEAST_RUNS = 4;

    private record Lane(Solver solver, Engine engine, SteppedRun run, Loop loop) {}

    private final BiConsumer<Solver, Result> finished;
    private final List<Lane> live = new ArrayList<>();

    private Lockstep(BiConsumer<Solver, Result> finished) {
        this.finished = finished;
    }

    static void solve(List<Solver> solvers, BiConsumer<Solver, Result> finished) {
        Lockstep together = new Lockstep(finished);
        for (Solver solver : solvers) {
            Engine engine = solver.engine();
            if (solvers.size() >= LEAST_RUNS
                    && engine.run instanceof SteppedRun run
                    && engine.judge().beforeRun() == null) {
                together.live.add(new Lane(
                        solver,
                        engine,
                        run,
                        new Loop(
                                engine,
                                new Deadline(engine.options.cancellation, Double.POSITIVE_INFINITY),
                                () -> {})));
            } else {
                finished.accept(solver, solver.solve());
            }
        }
        together.run();
    }

    private void run() {
        long quiet = review();
        while (live.size() >= LEAST_RUNS) {
            // Idle copies fill the last vector, since a scalar tail would cost more than they do.
            List<Lane> lanes = new ArrayList<>(live);
            while (lanes.size() % LEAST_RUNS != 0) {
                lanes.add(live.getFirst());
            }
            LaneRun joint = LaneRun.of(
                    lanes.getFirst().engine.algorithm,
                    lanes.stream().map(lane -> lane.engine.assembly).toList(),
                    lanes.stream().map(Lane::run).toList());
            if (joint == null) {
                break;
            }
            int packed = live.size();
            while (2 * live.size() > packed) {
                advance(joint, lanes, quiet);
                quiet = review();
            }
        }
        live.forEach(this::finishAlone);
    }

    private void advance(LaneRun joint, List<Lane> lanes, long quiet) {
        long started = System.nanoTime();
        long count = Math.min(
                quiet,
                Math.max(
                        1,
                        live.getFirst().loop.nextPoll() - live.getFirst().engine.steps()));
        for (long left = count; left > 0; ) {
            long taken = joint.advance(left);
            live.forEach(lane -> lane.run.skip(taken, lane.engine.options.until));
            left -= taken;
        }
        live.forEach(lane -> joint.release(lanes.indexOf(lane)));
        double seconds = (System.nanoTime() - started) * 1e-9 / live.size();
        live.forEach(lane -> lane.engine.loop[StopRule.SECONDS] += seconds);
    }

    /** Lets go of the runs that have ended or must go on alone, and returns how many steps the rest can take together. */
    private long review() {
        long quiet = Long.MAX_VALUE;
        for (Lane lane : List.copyOf(live)) {
            long own = lane.loop.review() ? lane.run.quietSteps(lane.engine.options.until) : 0;
            lane.engine.judgeSeconds();
            if (own == 0) {
                live.remove(lane);
                finishAlone(lane);
            } else {
                quiet = Math.min(quiet, Math.min(own, lane.loop.nextFixedStop() - lane.engine.steps()));
            }
        }
        return quiet;
    }

    private void finishAlone(Lane lane) {
        finished.accept(lane.solver, lane.solver.resultOf(requireNonNull(lane.loop.run())));
    }
}
