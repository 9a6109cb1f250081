package org.kronflow.kernel;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A list of instructions that is run for every element. It is interpreted at first. Once it has done enough work, a
 * class is written for it; and once the JIT compiler has made that fast, it takes over. All three give the same bits.
 */
public final class FusedLoop {
    /** The JIT compiler boxes the vectors of a much longer loop for ever. */
    public static final int MAX_INSTRUCTIONS = 160;

    /** The interpreted work, in elements times instructions, after which a class is worth writing. */
    private static final double WORTH_COMPILING = 4e7;

    private static final int MAX_CACHED = 4096;
    private static final ConcurrentHashMap<List<Instruction>, Compiled> CACHE = new ConcurrentHashMap<>();

    /** "interpret" or "compile" keeps every loop on one path, for tests and benchmarks. */
    private final String forced = System.getProperty("kronflow.loops", "");

    private final List<Instruction> code;
    private final int arrays;
    private final @Nullable LoopInterpreter[] interpreters;
    private @Nullable Compiled compiled;
    private double work;

    public FusedLoop(List<Instruction> code, int arrays, int workers) {
        this.code = List.copyOf(code);
        this.arrays = arrays;
        interpreters = new LoopInterpreter[workers];
        compiled = Kernels.BITS == 0 || forced.equals("interpret")
                ? null
                : forced.equals("compile") ? compile() : CACHE.get(this.code);
    }

    private Compiled compile() {
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(code, _ -> {
            Compiled written = new Compiled(code, arrays);
            Thread.ofPlatform().name("loop-warmer").daemon().start(written::warm);
            return written;
        });
    }

    /** Where one pass is so long that a second is already worth compiling for, that starts now, while the rest is set up. */
    public void expect(double elementsPerPass) {
        if (compiled == null
                && Kernels.BITS != 0
                && forced.isEmpty()
                && elementsPerPass * code.size() > WORTH_COMPILING) {
            compiled = compile();
        }
    }

    /** Whether a class has been written for it. */
    public boolean isCompiled() {
        return compiled != null;
    }

    public void run(int worker, double[][] data, int[] at, double[] scalars, int n) {
        Compiled ready = compiled;
        if (ready != null && n <= Loop.MOST_ELEMENTS && (ready.fast || n < Species.LANES || forced.equals("compile"))) {
            int done = n < Species.LANES ? 0 : ready.loop.vectors(data, at, scalars, n);
            if (done < n) {
                ready.loop.rest(data, at, scalars, n, done);
            }
            return;
        }
        LoopInterpreter interpreter = interpreters[worker];
        if (interpreter == null) {
            interpreter = new LoopInterpreter(code);
            interpreters[worker] = interpreter;
        }
        interpreter.run(data, at, scalars, n);
        work += code.size() * (n + 64.0);
        if (ready == null && work > WORTH_COMPILING && Kernels.BITS != 0 && forced.isEmpty()) {
            compiled = compile();
        }
    }

    /** A written class, which a thread of its own exercises on dummy arrays until the optimising compiler has it. */
    private static final class Compiled {
        private static final int VECTORS = 4;

        /** Per instruction and vector: a boxed one takes several times as long, and an optimised one a fraction. */
        private static final double FAST_NANOS = 1.5;

        private static final long PATIENCE_NANOS = 60_000_000_000L;

        final Loop loop;
        private final int arrays;
        private final int instructions;
        private final int reach;
        volatile boolean fast;

        Compiled(List<Instruction> code, int arrays) {
            loop = LoopEmitter.emit(code);
            this.arrays = arrays;
            instructions = code.size();
            reach = code.stream()
                    .mapToInt(instruction -> Math.abs(instruction.displacement()))
                    .max()
                    .orElse(0);
        }

        /** A loop that the compiler never takes whole is left to the interpreter, which is many times quicker than boxing. */
        void warm() {
            double[][] dummies = new double[arrays][];
            Arrays.fill(dummies, new double[2 * reach + VECTORS * Species.LANES]);
            int[] at = new int[arrays];
            Arrays.fill(at, reach);
            double[] scalars = new double[instructions];
            long born = System.nanoTime();
            for (int trials = 0; !fast && System.nanoTime() - born < PATIENCE_NANOS; trials++) {
                long before = Allocations.ofThisThread();
                long start = System.nanoTime();
                for (int call = 0; call < 8; call++) {
                    loop.vectors(dummies, at, scalars, VECTORS * Species.LANES);
                }
                long spent = System.nanoTime() - start;
                fast = before >= 0
                        ? Allocations.ofThisThread() == before
                        : spent < 8 * (40 + FAST_NANOS * VECTORS * scalars.length);
                // Once the compiler has been asked, trials only take time from it, so they grow rarer.
                LockSupport.parkNanos(spent * Math.min(50, trials / 8));
            }
        }
    }
}
