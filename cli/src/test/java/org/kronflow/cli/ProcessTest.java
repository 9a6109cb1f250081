package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.mpi.Mpi;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** What needs real processes: signals, MPI, and a JVM without the vector module. */
class ProcessTest {
    private static final String FLOW = "--json --algorithm allocation-flow --tol 0";

    /** For the first 60 steps or so, every generator rests at its lower bound whatever the graph. */
    private static final String UNDER_WAY = "--max-steps 200";

    @TempDir
    Path folder;

    private Path torus() {
        Path file = folder.resolve("torus.json");
        Cli.run("generate dispatch --agents 900 --out", file);
        return file;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Timeout(120)
    void aSignalledRunResumesToTheSameBits(boolean kill) throws Exception {
        Path problem = torus();
        Path state = folder.resolve("state");
        Path out = folder.resolve("out.json");
        Process process = Cli.process("", "solve", problem, FLOW, "--checkpoint-every 0.01 --checkpoint", state)
                .redirectOutput(out.toFile())
                .start();
        while (!Files.exists(state)) {
            Thread.sleep(10);
        }
        Thread.sleep(300);
        if (kill) {
            process.toHandle().destroyForcibly();
        } else {
            process.toHandle().destroy();
        }
        assertEquals(kill ? 137 : 3, process.waitFor());
        Cli reached = Cli.run("solve", problem, FLOW, "--max-steps 0 --resume", state);
        if (!kill) {
            assertEquals(reached.at("x"), new Cli(3, Files.readString(out), "").at("x"));
        }
        String limit = "--max-steps " + ((long) reached.number("steps") + 50);
        assertEquals(
                Cli.run("solve", problem, FLOW, limit).at("price"),
                Cli.run("solve", problem, FLOW, limit, "--resume", state).at("price"));
    }

    /** Both launchers are kept on shared memory and the loopback interface. */
    private static String launcher(String flavour, int ranks) {
        Cli.needProgram("mpirun." + flavour);
        String options = flavour.equals("mpich")
                ? " -launcher fork -hosts 127.0.0.1 -iface lo -genv UCX_TLS self,sm"
                : " --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";
        return "mpirun." + flavour + options + " -np " + ranks;
    }

    private static Cli mpi(String flavour, int ranks, Object... args) throws IOException {
        return Cli.await(Cli.process(
                        launcher(flavour, ranks),
                        Stream.concat(Arrays.stream(args), Stream.of("--mpi")).toArray())
                .start());
    }

    @ParameterizedTest
    @CsvSource({"openmpi, 1", "openmpi, 2", "openmpi, 3", "openmpi, 4", "mpich, 2", "mpich, 3"})
    void aFixedStepRunHasTheSameBitsOnAnyRanks(String flavour, int ranks) throws IOException {
        Path problem = torus();
        Path state = folder.resolve("state");
        Cli spread = mpi(flavour, ranks, "solve", problem, FLOW, "--max-steps 60 --checkpoint", state);
        assertEquals(3, spread.code(), spread.err());
        assertEquals(ranks, spread.at("ranks"));
        assertEquals(Cli.run("solve", problem, FLOW, "--max-steps 60").at("x"), spread.at("x"));
        assertEquals(
                Cli.run("solve", problem, FLOW, "--max-steps 90").at("x"),
                Cli.run("solve", problem, FLOW, "--max-steps 90 --resume", state)
                        .at("x"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"openmpi", "mpich"})
    void autoConvergesAndAFailureOnOneRankEndsTheJob(String flavour) throws IOException {
        mpi(flavour, 2, "solve --json", Cli.example("five-bus.m")).assertOptimum(3820);
        Path problem = Files.writeString(
                folder.resolve("p.yaml"),
                "problem: consensus\ngraph: {kind: ring, nodes: 6}\nagents: [{count: 5}, {lower: 1, upper: 0}]");
        for (Cli failed :
                List.of(mpi(flavour, 3, "solve", problem), mpi(flavour, 3, "solve", folder.resolve("absent.yaml")))) {
            assertEquals(2, failed.code(), failed.err());
            assertEquals(
                    1,
                    failed.err()
                            .lines()
                            .filter(line -> line.startsWith("error: "))
                            .count(),
                    failed.err());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--algorithm push-pull",
                "--algorithm nids --loss 0.2",
                "--algorithm admm --loss 0.2 --burst 3 --delay 0:2",
                "--algorithm choco-sgd --link-failure 0.2 --compress qsgd:4 --delay 1:2 --batch 3"
            })
    void aGivenPartitionChangesNoBit(String method) throws IOException {
        Path parts = Files.writeString(folder.resolve("parts"), "0\n0\n0\n1\n".repeat(5));
        String command = "solve --json --tol 0 --max-steps 20 " + method;
        Cli spread = mpi("openmpi", 2, command, Cli.example("logistic.yaml"), "--partition", parts);
        assertEquals(Cli.run(command, Cli.example("logistic.yaml")).at("x"), spread.at("x"), spread.err());
        assertEquals(List.of(10, 1.5), List.of(spread.at("cut"), spread.at("imbalance")));
    }

    @Test
    void ranksKeepTheirOwnPartOfAFileAndATable() throws IOException {
        Path problem = torus();
        Files.writeString(
                folder.resolve("edges.txt"),
                IntStream.range(0, 900)
                        .mapToObj(node ->
                                node + " " + (node + 1) % 900 + " 2\n" + node + " " + (node + 317) % 900 + " 1\n")
                        .collect(Collectors.joining()));
        Files.writeString(problem, Files.readString(problem).replaceFirst("\"kind\":[^}]*", "\"file\":\"edges.txt\""));
        Cli spread = mpi("openmpi", 3, "solve", problem, FLOW, UNDER_WAY);
        assertEquals(Cli.run("solve", problem, FLOW, UNDER_WAY).at("x"), spread.at("x"), spread.err());
    }

    @Test
    void aPowerFlowRunsOnRanksAndResumesOnOne() throws IOException {
        Path grid = Cli.shared("data/grids/pglib_opf_case118_ieee.m");
        Path state = folder.resolve("state");
        assertEquals(
                3,
                mpi("openmpi", 3, "solve --model dc-opf --max-steps 500", grid, "--checkpoint", state)
                        .code());
        Cli resumed =
                Cli.run("solve --json --model dc-opf", grid, "--resume", state).assertOptimum(93132.679288);
        assertEquals(Cli.run("solve --json --model dc-opf", grid).at("steps"), resumed.at("steps"));
    }

    @Test
    void theOtherMpisLibraryIsRefused() throws IOException {
        Cli.needProgram("mpirun.openmpi");
        Cli run = Cli.await(Cli.process(
                        launcher("mpich", 2)
                                + " env KRONFLOW_MPI_LIBRARY=libmpi.so.40 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_ess_singleton_isolated=1",
                        "solve --mpi",
                        Cli.example("dispatch.yaml"))
                .start());
        assertTrue(run.code() != 0 && run.err().contains("started 2 ranks, but the MPI library sees 1"), run.err());
    }

    /** A program that owns MPI, and lends each rank's own communicator. */
    static final class Host {
        private static final long MPICH_SELF = 0x44000001;

        public static void main(String[] args) {
            try (Mpi world = Mpi.start()) {
                Mpi alone = Mpi.attach(MPICH_SELF);
                double[] total = {
                    Solver.solve(
                                    ProblemFile.read(Path.of(args[0]), Loading.QUIET)
                                            .problem(),
                                    Options.defaults().withRanks(alone))
                            .objective()
                };
                alone.close();
                alone.close();
                world.sum(total, 1);
                System.out.println(alone.size() + " of " + world.size() + ": " + Math.round(total[0]));
            }
        }
    }

    @Test
    void aHostLendsAPartOfItsRanksAndKeepsItsMpi() throws IOException {
        ProcessBuilder builder = Cli.process(launcher("mpich", 2), Cli.example("dispatch.yaml"));
        builder.command().replaceAll(word -> word.equals(Main.class.getName()) ? Host.class.getName() : word);
        Cli run = Cli.await(builder.start());
        assertEquals(
                List.of(0, 2L),
                List.of(
                        run.code(),
                        Pattern.compile("1 of 2: 11342")
                                .matcher(run.out())
                                .results()
                                .count()),
                run.err());
    }

    @Test
    void aLauncherIsNeverIgnored() throws IOException {
        ProcessBuilder builder = Cli.process("", "solve", Cli.example("dispatch.yaml"));
        builder.environment().put("SLURM_STEP_NUM_TASKS", "4");
        assertTrue(Cli.await(builder.start()).err().contains("add --mpi"));
        List<Object> second = new ArrayList<>(List.of("solve --seed 1 --mpi", Cli.example("dispatch.yaml"), ": -np 1"));
        Cli.process("", "solve --seed 2", Cli.example("dispatch.yaml"))
                .command()
                .forEach(word -> second.add(Path.of(word)));
        Cli mixed = mpi("openmpi", 1, second.toArray());
        assertEquals(2, mixed.code(), mixed.err());
        assertTrue(mixed.err().contains("different options"), mixed.err());
    }

    @Test
    void aMissingMpiLibrarySaysWhatToInstall() throws IOException {
        ProcessBuilder builder = Cli.process("", "solve --mpi", Cli.example("dispatch.yaml"));
        builder.environment().put("KRONFLOW_MPI_LIBRARY", "libabsent.so");
        Cli.await(builder.start()).assertRefused("openmpi-bin");
    }

    @Test
    void aFallbackToScalarKernelsIsAnnounced() throws IOException {
        ProcessBuilder builder = Cli.process("", "solve", torus(), FLOW, UNDER_WAY);
        builder.command().removeIf(word -> word.startsWith("@"));
        Cli run = Cli.await(builder.start());
        assertEquals("scalar", run.at("kernel"));
        assertTrue(run.err().contains("--add-modules jdk.incubator.vector"));
        assertEquals(Cli.run("solve", torus(), FLOW, UNDER_WAY).at("x"), run.at("x"));
    }
}
