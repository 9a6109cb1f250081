package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;

class EdgeListColumnsTest {
    @ParameterizedTest
    @ValueSource(strings = {"from,to,weight\n0,1,\n1,2,\n", "0,,1\n1,,2\n", "0,1,,2\n1,2,,2\n", "0,1,\n1,2,\n"})
    void anEmptyColumnIsPassedOver(String text, @TempDir Path folder) throws IOException {
        Cli run = Cli.run("graph --json", Files.writeString(folder.resolve("edges.csv"), text));
        assertEquals(0, run.code(), run.err());
        assertEquals(text.contains("weight"), run.err().contains("weights is empty"));
        assertEquals(List.of(3.0, 2.0), List.of(run.number("nodes"), run.number("edges")));
    }
}
