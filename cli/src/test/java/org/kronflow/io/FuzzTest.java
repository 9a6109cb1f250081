package org.kronflow.io;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.kronflow.Cli;
import org.kronflow.solve.Solver;

/** A quick, seeded run of Jazzer on every parser, which starts from valid files. {@code -Dfuzz.runs=5000000} searches longer. */
class FuzzTest {
    @TempDir
    Path folder;

    private List<byte[]> validFiles() throws IOException {
        Path state = folder.resolve("state");
        Solver.solve(ParserFuzz.SMALL, ParserFuzz.FEW_STEPS.withCheckpoint(state, 1e9));
        String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2), }";
        return Stream.of(
                        "a*sumsq(x - [1, 2]) + norm([[1, 2], [3, 4]] @ x) + max(x[0], huber(x[1:], 2)^1.5) + logsumexp(reshape(x, (1, 2)).T)",
                        "method: m\nproblem: consensus\nparameters: {step: 1 / smoothness}\nstate: {x: start, y: grad(x)}\nedges: {z: 0}\nround:\n  - y = where(k % 2 == 0, W(y), topk(y, 1))\n  - z = hear(z + x, z)\n  - x = prox(x - y + edgesum(z), step)\nanswer: x\n",
                        Files.readString(Cli.example("five-bus.m")).replaceAll("%.*", "")
                                + "define_constants;\nif 1, mpc.gen(end+1, :) = mpc.gen(1, :) * 2; mpc.bus(1:2, PD) = [3; 4]; end\n",
                        "from,to,weight\n1,2,0.5\n2,3,1\n",
                        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 2 0.5\n",
                        "3 2 11 1\n1 2 1\n1 1 1 3 2\n1 2 2\n",
                        "1 1:0.5 3:2\n-1 2:1e-3\n",
                        "label;a;b\nyes;1,5;2\nno;3;4\n",
                        "\u0093NUMPY\u0001\u0000" + (char) header.length() + "\u0000" + header + "\u0000".repeat(32),
                        new String(
                                Files.readAllBytes(state), 0, (int) Files.size(state) - 4, StandardCharsets.ISO_8859_1),
                        "problem: allocation\ngraph: {edges: [[0, 1]]}\nagents:\n  - &a {cost: 'p*x^2', params: {p: 0x10}, ball: {radius: 2}, demand: [1]}\n  - *a\n")
                .map(text -> text.getBytes(StandardCharsets.ISO_8859_1))
                .toList();
    }

    @Test
    void onlyClearRefusalsComeOfDamagedFiles() throws IOException, InterruptedException {
        Path corpus = Files.createDirectory(folder.resolve("corpus"));
        List<byte[]> files = validFiles();
        for (int kind = 0; kind < files.size(); kind++) {
            Files.write(
                    corpus.resolve("seed" + kind),
                    ByteBuffer.allocate(files.get(kind).length + 1)
                            .put((byte) kind)
                            .put(files.get(kind))
                            .array());
        }
        Path log = Path.of("target/fuzz.log");
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-Dfuzz.folder=" + folder,
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + ParserFuzz.class.getName(),
                        "--instrumentation_includes=org.kronflow.io.**:org.kronflow.formula.**:org.kronflow.language.**:org.kronflow.solve.Checkpoint",
                        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.RegexInjection",
                        "--reproducer_path=target",
                        "-artifact_prefix=target/",
                        "-seed=" + Integer.getInteger("fuzz.seed", 1),
                        "-timeout=20",
                        "-runs=" + Integer.getInteger("fuzz.runs", 20_000),
                        corpus.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        assertEquals(0, jazzer.waitFor(), "see cli/" + log);
    }
}
