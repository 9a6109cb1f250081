package org.kronflow.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.io.text.TextFile;
import org.kronflow.io.tree.Node;
import org.kronflow.io.tree.Values;
import org.kronflow.io.tree.YamlTree;
import org.kronflow.problem.Family;

/** Reads a method from YAML or JSON. */
public final class MethodFile {
    /** The methods that come as files, beside those of the library. */
    public static final List<String> BUNDLED = List.of(
            "exact-diffusion",
            "push-pull",
            "stochastic-tracking",
            "choco-sgd",
            "accelerated-tracking",
            "linearised-admm",
            "proxskip",
            "fedavg",
            "max-consensus",
            "ratio-consensus",
            "dynamic-average",
            "pi-flow",
            "event-triggered",
            "finite-time",
            "adaptive-gains",
            "zero-gradient-sum",
            "network-newton",
            "zeroth-order",
            "frank-wolfe",
            "chebyshev-gossip",
            "trimmed-mean",
            "nash-seeking",
            "momentum-sgd");

    private static final int MAX_CHARACTERS = 1_000_000;

    private MethodFile() {}

    public static Equations read(Path file) {
        return TextFile.read(
                        file,
                        reader -> of(Node.parse(
                                file.toString().toLowerCase(Locale.ROOT), TextFile.all(reader, MAX_CHARACTERS))))
                .from(file.toString());
    }

    /** The text of a bundled method. */
    public static String text(String name) {
        try (InputStream in = requireNonNull(MethodFile.class.getResourceAsStream("methods/" + name + ".yaml"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Equations bundled(String name) {
        return of(YamlTree.parse(text(name)));
    }

    private static Equations of(Node root) {
        Node.Keys top = root.keys(
                "the method",
                Stream.concat(
                                Stream.of("method", "problem", "integrator", "assumes"),
                                Stream.of(Equations.Part.values()).map(Equations.Part::key))
                        .toArray(String[]::new));
        Family[] families = top.get("problem").oneOrMore().stream()
                .map(node -> node.choice("problem", Family.values(), Family::key))
                .toArray(Family[]::new);
        Equations equations = top.get("problem")
                .located(() -> Equations.method(top.get("method").text("method"), families));
        if (top.has("integrator")) {
            equations = equations.integrator(
                    top.get("integrator").choice("integrator", Integrator.values(), Integrator::key));
        }
        if (top.has("assumes")) {
            equations = equations.assumes(top.get("assumes").oneOrMore().stream()
                    .map(word ->
                            word.choice("assumption", Equations.ASSUMPTIONS.toArray(String[]::new), known -> known))
                    .toArray(String[]::new));
        }
        top.get("answer");
        for (Equations.Part part : Equations.Part.values()) {
            for (Equations.Entry entry :
                    top.find(part.key()).map(node -> entries(part, node)).orElse(List.of())) {
                equations = equations.with(entry);
            }
        }
        return equations;
    }

    private static List<Equations.Entry> entries(Equations.Part part, Node node) {
        if (part.isNamed()) {
            return node.entries(part.key()).entrySet().stream()
                    .map(entry -> entry(part, entry.getKey().strip(), entry.getValue()))
                    .toList();
        }
        if (!part.isList()) {
            return List.of(entry(part, "", node));
        }
        if (node.isList()) {
            return node.items(part.key()).stream()
                    .filter(item -> !item.isBlank())
                    .flatMap(item -> part == Equations.Part.ROUND && item.isMapping()
                            ? loop(item)
                            : Stream.of(entry(part, "", item)))
                    .toList();
        }
        List<String> lines = node.text(part.key()).lines().toList();
        return IntStream.range(0, lines.size())
                .filter(k -> !lines.get(k).isBlank())
                .mapToObj(k -> new Equations.Entry(part, "", lines.get(k), node.line() + k, node.column()))
                .toList();
    }

    private static Equations.Entry entry(Equations.Part part, String name, Node node) {
        return new Equations.Entry(
                part, name, Values.formula(node, name.isEmpty() ? part.key() : name), node.line(), node.column());
    }

    private static Stream<Equations.Entry> loop(Node item) {
        Node.Keys keys = item.keys("a line of a round", Equations.REPEAT)
                .get(Equations.REPEAT)
                .keys(Equations.REPEAT, "times", "do");
        return Stream.of(
                        List.of(entry(Equations.Part.ROUND, Equations.REPEAT, keys.get("times"))),
                        entries(Equations.Part.ROUND, keys.get("do")),
                        List.of(new Equations.Entry(
                                Equations.Part.ROUND, Equations.END, "0", item.line(), item.column())))
                .flatMap(List::stream);
    }

    /** The names that it reads as {@code agent.NAME} or {@code edge.NAME}, with that prefix. A loader must keep those columns. */
    public static Set<String> columns(Equations method) {
        Pattern column = Pattern.compile("\\b(agent|edge)\\s*\\.\\s*([\\p{L}_][\\p{L}\\p{Nd}_]*)");
        return Stream.of(Equations.Part.values())
                .flatMap(part -> method.entries(part).stream())
                .flatMap(entry -> column.matcher(entry.text()).results())
                .map(match -> match.group(1) + "." + match.group(2))
                .collect(Collectors.toSet());
    }
}
