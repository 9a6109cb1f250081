package org.kronflow.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.kronflow.io.Loaded;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.mpi.Mpi;
import org.kronflow.solve.Solver;

/** Loads a problem as one rank of a job, and prints the most megabytes that any rank then keeps, and has had resident. */
public final class RankMemory {
    private RankMemory() {}

    public static void main(String[] args) throws IOException {
        try (Mpi ranks = Mpi.start()) {
            Loaded loaded = ProblemFile.read(Path.of(args[0]), new Loading(0, ranks.rank(), ranks.size(), _ -> {}));
            try (Solver solver = new Solver(
                    loaded.problem(), Workloads.euler("allocation-flow", 1e-3).withRanks(ranks))) {
                solver.step(2);
                double[] most = {ScaleSection.liveHeap() / 1e6, peakMegabytes()};
                ranks.max(most, most.length);
                if (ranks.rank() == 0) {
                    System.out.println(most[0] + " " + most[1]);
                }
            }
        }
    }

    static double peakMegabytes() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(line -> line.startsWith("VmHWM"))
                .mapToDouble(line -> 1.024e-3 * Double.parseDouble(line.replaceAll("\\D", "")))
                .sum();
    }
}
