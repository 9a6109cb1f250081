package org.kronflow.cli;

import java.nio.file.Path;
import java.util.List;
import org.kronflow.Text;
import org.kronflow.io.GridModel;
import org.kronflow.io.Loaded;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import picocli.CommandLine.Option;

/** The options that say what is made of a MATPOWER case. */
final class GridOptions {
    @Option(
            names = "--model",
            paramLabel = "NAME",
            description = "For a grid: dispatch (the default), dc-opf or dc-opf-pglib.")
    String model = "dispatch";

    @Option(names = "--dc-lines", description = "For a grid: model mpc.dcline, with its limits and losses.")
    boolean dcLines;

    Loaded load(Path file, Loading loading) {
        GridModel chosen = Text.choice("model", model, List.of(GridModel.values()), GridModel::key);
        return ProblemFile.read(file, loading.withGrid(chosen, dcLines));
    }
}
