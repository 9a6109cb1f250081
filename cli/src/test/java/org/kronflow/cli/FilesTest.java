package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;

/** No file is lost, and none is misread. */
class FilesTest {
    private static final String TABLE = "name,a,d\nA,1,30\nB,2,60\n";
    private static final String PROBLEM =
            "problem: allocation\ngraph: {kind: path}\nagents: [{table: t.csv, cost: a*x^2, demand: d, lower: null, upper: 0x100}]\n";

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace("\\n", "\n"));
    }

    @Test
    void noOutputReplacesAnInput() throws IOException {
        Path table = write("t.csv", TABLE);
        Path problem = write("p.yaml", PROBLEM);
        Path state = folder.resolve("state");
        for (Path alias : List.of(
                table,
                Files.createSymbolicLink(folder.resolve("soft"), table),
                Files.createLink(folder.resolve("hard"), table))) {
            Cli.run("solve", problem, "--trace", alias).assertRefused("input");
            Cli.run("compare --algorithms auto", problem, "--csv", alias).assertRefused("input");
        }
        assertEquals(TABLE, Files.readString(table));
        assertEquals(
                3,
                Cli.run("solve --max-steps 1", problem, "--checkpoint", state).code());
        Cli.run("solve", problem, "--resume", state, "--out", state).assertRefused("input");
        Cli.run("solve --json", problem, "--resume", state, "--checkpoint", state)
                .assertOptimum(5400);
    }

    @Test
    void aFailedWriteSparesTheRestAndPermissionsStay() throws IOException {
        Cli.need(Files.exists(Path.of("/dev/full")), "there is no /dev/full");
        write("t.csv", TABLE);
        Path trace =
                Files.setPosixFilePermissions(write("trace.csv", "old"), PosixFilePermissions.fromString("rw-r-----"));
        Cli run = Cli.run("solve --out /dev/full --trace", trace, write("p.yaml", PROBLEM));
        assertEquals(
                List.of(1, true, true),
                List.of(
                        run.code(),
                        run.out().startsWith("converged"),
                        Files.readString(trace).startsWith("step,")));
        assertEquals("rw-r-----", PosixFilePermissions.toString(Files.getPosixFilePermissions(trace)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ",p,q\n0,7,8\n1,8,9\n2,9,5\n3,5,7\n",
                ",0,1\n0,7,8\n1,8,9\n2,9,5\n3,5,7\n",
                "\"V1\" \"V2\"\n\"1\" 7 8\n\"2\" 8 9\n\"3\" 9 5\n\"4\" 5 7\n",
                "4 4\n1 2\n2 3\n3 4\n4 1\n",
                "4\n0 1\n1 2\n2 3\n3 0\n",
                "a b {'weight': 1.0, 'colour': '#fff'}\nb c {}\nc d {}\nd a {}\n",
                "Source;Target;Label;Weight\nNew York;B;;1,0\nB;C;;1\nC;D;;1\nD;New York;;1\n",
                "node1,node2\nA,B\nB,C\nC,D\nD,A\n",
                "My network\nA\tB\nB\tC\nC\tD\nD\tA\n",
                "1 99999999999999999998\n99999999999999999998 99999999999999999999\n99999999999999999999 2\n2 1 0.1D+01\n",
                "4 4 10 2\n5 5 2 4\n5 5 1 3\n5 5 2 4\n5 5 1 3\n"
            })
    void eachOfTheseIsARingOfFour(String text) throws IOException {
        Cli run = Cli.run("graph --json", write("g.txt", text));
        assertEquals(List.of(4, 4), List.of(run.at("nodes"), run.at("edges")), run.err());
        assertEquals(2, run.number("lambda2"), 1e-9);
    }

    @Test
    void namesReachTheResult() throws IOException {
        write("g.txt", "zoe =bob\n");
        assertEquals(
                List.of("zoe", "=bob"),
                Cli.run(
                                "solve --json",
                                write("p.yaml", "problem: consensus\ngraph: {file: g.txt}\nagents: [{count: 2}]\n"))
                        .at("names"));
    }

    @Test
    void realAmbiguitiesAreNamed() throws IOException {
        Cli.run("graph", write("g.txt", "4 3\n3 2\n2 1\n1 0\n")).assertRefused("'counted' or 'edges'");
        assertEquals(
                5,
                Cli.run("graph --json --format edges", folder.resolve("g.txt")).at("nodes"));
        Cli.run("graph", write("g.txt", "0 1 1\n1 0 5\n")).assertRefused("differ, 1 and 5", "--directed");
        write("t.csv", TABLE + "Total,3,90\n");
        Cli.run("solve", write("p.yaml", PROBLEM)).assertRefused("line 4", "row of totals");
        write("t.csv", "name,a,d\nShell,1,30\nTotal,2,60\n");
        Cli.run("solve --json", folder.resolve("p.yaml")).assertOptimum(5400);
        write("d.txt", "1,3 1:1\n2 1:2\n");
        Cli.run(
                        "solve",
                        write(
                                "p.yaml",
                                "problem: consensus\nagents: [{data: {file: d.txt}, cost: sumsq(A @ x - b)}]\n"))
                .assertRefused("several labels");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,class,u\nann,M,1\nbob,B,-3\ncy,M,2\n",
                ",label,0\n0,1,1\n1,0,-3\n2,1,2\n",
                "\"y\",\"u\"\n\"1\",\"yes\",1\n\"2\",\"no\",-3\n\"3\",\"yes\",2\n",
                "ann,1,1\nbob,0,-3\ncy,1,2\n",
                "3\n1,1\n0,-3\n1,2D0\n"
            })
    void eachOfTheseHoldsTheSameRows(String text) throws IOException {
        write("d.csv", text);
        Cli.run(
                        "solve --json",
                        write(
                                "p.yaml",
                                "problem: consensus\nagents: [{data: {file: d.csv}, cost: sumsq(A @ x - b)}]\n"))
                .assertOptimum(3 - 36 / 14.0);
    }

    @Test
    void hugeWeightsAndWideCharactersDoNoHarm() throws IOException {
        assertEquals(
                3,
                Cli.run("graph --json", write("g.txt", "0 1 1e200\n1 2 1e200\n2 0 1e200\n"))
                                .number("lambda2")
                        / 1e200,
                1e-9);
        for (int pad = 0; pad < 2; pad++) {
            Cli.run(
                            "solve --json",
                            write(
                                    "p.yaml",
                                    "#" + " ".repeat(pad) + "\uD83D\uDE00".repeat(70_000)
                                            + "\nproblem: consensus\nagents: [{cost: x^2 + 1}]\n"))
                    .assertOptimum(1);
        }
    }

    /** Seeded damage to a sample of each format that we parse. Anything but a verdict or a refusal fails. */
    @ParameterizedTest
    @ValueSource(
            strings = {"m.yaml", "p.yaml", "case.m", "g.txt", "g.mtx", "g.graph", "d.libsvm", "d.csv", "d.npy", "state"
            })
    void damagedFilesAreRefusedOrRead(String name) throws IOException {
        write("t.csv", TABLE);
        Path problem = write("p.yaml", PROBLEM);
        Files.copy(Cli.example("five-bus.m"), folder.resolve("case.m"));
        write("m.yaml", Cli.run("methods allocation-flow").out());
        write("g.txt", "from,to,weight\n0,1,2\n1,2,3\n");
        write("g.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 2 1\n");
        write("g.graph", "3 2 1\n2 1\n1 1 3 1\n2 1\n");
        write("d.libsvm", "1 1:1 2:3\n-1 2:1\n");
        write("d.csv", "y,u,v\n1,1,3\n-1,0,1\n");
        assertEquals(
                3,
                Cli.run(
                                "solve --max-steps 1 --states",
                                folder.resolve("d.npy"),
                                problem,
                                "--checkpoint",
                                folder.resolve("state"))
                        .code());
        Path file = folder.resolve(name);
        Object[] command = name.equals("m.yaml")
                ? new Object[] {problem, "--algorithm", file}
                : name.equals("state")
                        ? new Object[] {problem, "--resume", file}
                        : name.startsWith("d.")
                                ? new Object[] {
                                    write(
                                            "q.yaml",
                                            "problem: consensus\nagents: [{data: {file: " + name
                                                    + "}, cost: sumsq(A @ x - b)}]\n")
                                }
                                : new Object[] {file};
        byte[] whole = Files.readAllBytes(file);
        Random random = new Random(name.hashCode());
        for (int trial = 0; trial < Integer.getInteger("damage.trials", 120); trial++) {
            byte[] bytes =
                    Arrays.copyOf(whole, random.nextInt(8) == 0 ? 1 + random.nextInt(whole.length) : whole.length);
            for (int k = random.nextInt(3); k >= 0; k--) {
                bytes[random.nextInt(bytes.length)] = random.nextBoolean()
                        ? whole[random.nextInt(whole.length)]
                        : (byte) " \n\"',;:()[]{}-09#%".charAt(random.nextInt(18));
            }
            Files.write(file, bytes);
            Cli run = Cli.run(Stream.concat(
                            Stream.of(name.startsWith("g.") ? "graph" : "solve --max-steps 2 --tol 0"),
                            Stream.of(command))
                    .toArray());
            assertNotEquals(1, run.code(), run.err() + new String(bytes, UTF_8));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"to\"x,a\n1,2\n", "label,a\n1,\"2\"4\n"})
    void aStrayQuoteIsNamedInPlainWords(String rows) throws IOException {
        Files.writeString(folder.resolve("rows.csv"), rows);
        Cli.run(
                        "solve",
                        Files.writeString(
                                folder.resolve("p.yaml"), "problem: consensus\nagents: [{data: {file: rows.csv}}]\n"))
                .assertRefused("rows.csv", "closing quote");
    }
}
