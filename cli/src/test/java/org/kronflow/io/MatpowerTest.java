package org.kronflow.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Cli;

class MatpowerTest {
    /** Costs p^2 and 2 p^2 meet 30 MW with 20 and 10, for 600. */
    private static final String CASE = """
function mpc = tiny
mpc.version = '2';
mpc.bus = [
  1 3 10 0 0;
  7 1 50/3 0 10/3
% 8 1 99 0 0;
  9 4 500 0 0;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 Inf -Inf;
  7 0 0 0 0 1 100 0 50 0;
  9 0 0 0 0 1 100 1 50 0;
  1, 0, 0, 0, 0, 1, 100, 1, ...
     50, - 5;
];
mpc.branch = [1 7 0 0 0 0 0 0 0 0 1; 7 9 0 0 0 0 0 0 0 0 1];
mpc.gencost = [2 0 0 4 0 1 0 0; 2 0 0 1 5 0 0 0; 2 0 0 1 5 0 0 0; 2 0 0 3 2 0 0 0; 9 9 9 9 9 9 9 9];
mpc.bus_name = {'it''s % ]'; 'b'};
%{
mpc.bus(1, 3) = 1000;
%}
define_constants;
""";

    @TempDir
    Path folder;

    private Cli solve(String more) throws IOException {
        return Cli.run("solve --json", Files.writeString(folder.resolve("tiny.m"), CASE + more.replace("\\n", "\n")));
    }

    @Test
    void generatorsInServiceAreReportedInFileOrder() throws IOException {
        Cli run = solve("").assertOptimum(600);
        assertEquals(2, ((List<?>) run.at("x")).size());
        assertEquals(10, run.number("x", 1, 0), 1e-3);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
mpc.bus(:, [PD, GS]) = mpc.bus(:, [PD GS]) / 1e1; | 6
pf = 0.5; mpc.bus(:, 3:2:5) = mpc.bus(:, [3 5]) * cos(acos(pf)); | 150
[~, ~, ~, ~, ~, ~, P] = idx_bus;\\nmpc.bus(end - 1, P) = mpc.bus(2, P) + 30 | 2400
fixed = 0;\\nif fixed\\n  k = strange(1);\\n  mpc.bus(:, PD) = 0;\\nend | 600
if 1 > 2\\n x = 1;\\nelse\\n k = find(isinf(mpc.gen(:, PMAX)) & mpc.gen(:, 8) > 0);\\n mpc.gen(k, PMAX) = 15;\\nend | 675
note = sprintf('%d', 3); mpc.extra.zones = [1 1]; | 600
mpc.gen(2, GEN_STATUS) = 1; mpc.branch(1, BR_STATUS) = 0; | 71.666666667
mpc.gencost(1, :) = [1 0 0 2 0 0 10 80]; | 232
mpc.gen(1, PMIN) = 0; mpc.gencost(1, 5:6) = [1/30 0]; | 466.66666667
return\\nmpc.bus(:, PD) = 0; | 600
""")
    void laterStatementsAreApplied(String statements, double cost) throws IOException {
        solve(statements).assertOptimum(cost);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
mpc = scale_load(2, mpc); | line 23: this statement could change the case
for k = 1:2\\nmpc.bus(k, PD) = 0;\\nend | line 23
f = rand(1);\\nmpc.bus(:, PD) = f; | it uses f, from line 23
load other.mat | line 23
mpc.bus(9, 3) = 1; | subscript
mpc.gen(1, GEN_BUS) = 5; | line 10: gen row 1: there is no bus 5
mpc.gen(4, PMIN) = 60; | no output lies between
mpc.bus = [1 3 0 0 0\\n2 1 0 0]; | line 24: this row has 4 values
mpc.gencost = [1 0 0 3 0 0 1 9 2 10; 2 0 0 0; 2 0 0 0; 2 0 0 0]; | not convex
""")
    void whatIsNotUnderstoodIsNeverSkipped(String statements, String message) throws IOException {
        solve(statements).assertRefused("tiny.m", message);
    }

    @Test
    void anIslandWithoutSupplyIsInfeasible() throws IOException {
        Cli run = solve("mpc.branch(1, BR_STATUS) = 0;");
        assertEquals(4, run.code());
        assertTrue(run.at("message").toString().contains("shortfall of 20 MW"));
    }
}
