package org.kronflow.cli;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.io.MethodFile;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;

/** Finds the method that a word on the command line stands for: a name, or a file. */
final class Methods implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
        return names().iterator();
    }

    static List<String> names() {
        return Stream.concat(Options.algorithms().stream().map(Algorithm::name), MethodFile.BUNDLED.stream())
                .toList();
    }

    /** A name wins over a file of that name. */
    static Optional<Path> file(String word) {
        String lower = word.toLowerCase(Locale.ROOT);
        boolean named = names().contains(lower)
                || List.of("auto", "central", "barrier-newton").contains(lower);
        try {
            return !named && (lower.matches(".*(\\.(ya?ml|json)|/.*)") || Files.isRegularFile(Path.of(word)))
                    ? Optional.of(Path.of(word))
                    : Optional.empty();
        } catch (InvalidPathException _) {
            return Optional.empty();
        }
    }

    static Options choose(Options options, String word, Terminal terminal) {
        file(word).ifPresent(terminal.inputs::add);
        Options chosen = choose(options, word);
        Options.equations(chosen.algorithmFor(Family.CONSENSUS))
                .map(MethodFile::columns)
                .ifPresent(terminal.columns::addAll);
        return chosen;
    }

    /** The columns that a trace of these runs has beyond the usual ones. */
    static List<String> extraColumns(Problem problem, Stream<Options> runs) {
        Stream<String> records = runs.flatMap(
                        options -> Options.equations(options.algorithmFor(problem.family())).stream())
                .flatMap(method -> method.entries(Equations.Part.RECORD).stream())
                .flatMap(entry -> Stream.of(entry.name() + "_mean", entry.name() + "_max"));
        return Stream.concat(
                        Stream.of("regret").filter(_ -> problem.family() == Family.CONSENSUS && problem.namesTime()),
                        records)
                .distinct()
                .toList();
    }

    static Options choose(Options options, String word) {
        String lower = word.toLowerCase(Locale.ROOT);
        return file(word)
                .map(path -> options.withAlgorithm(MethodFile.read(path)))
                .orElseGet(() -> MethodFile.BUNDLED.contains(lower)
                        ? options.withAlgorithm(MethodFile.bundled(lower))
                        : options.withAlgorithm(word));
    }
}
