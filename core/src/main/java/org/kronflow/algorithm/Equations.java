package org.kronflow.algorithm;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.problem.Family;

/**
 * A method, stated once as formulas for one agent. Immutable: each call returns a changed copy. It takes the parts of a
 * method file, under the same names. Formulas are checked when a run starts, since shapes depend on the problem.
 */
public final class Equations {
    private static final int MAX_ENTRIES = 1000;
    private static final int MAX_CHARACTERS = 100_000;

    /** The names of the entries of a round that open a loop, with its times as their formula, and that close it. */
    public static final String REPEAT = "repeat";

    public static final String END = "end";

    /** What {@link #assumes} knows. */
    public static final List<String> ASSUMPTIONS = List.of(
            "undirected",
            "balanced",
            "fixed",
            "perfect",
            "smooth",
            "convex",
            "strongly-convex",
            "unconstrained",
            "all-shared");

    /** The parts of a method, in the order of a file. */
    public enum Part {
        PARAMETERS,
        STATE,
        /** State that each end of each edge holds. */
        EDGES,
        /** What a flow keeps from one step of euler or prox to the next. */
        MEMORY,
        ROUND,
        FLOW,
        /** Where a flow's state is put back to after a step. */
        CONFINE,
        ANSWER,
        PRICE,
        MULTIPLIERS,
        /** What should die away. A derived step is halved when it grows instead. */
        WATCH,
        /** Numbers of each agent that traces and results report. */
        RECORD;

        public String key() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Whether its formulas have names before them. */
        public boolean isNamed() {
            return compareTo(MEMORY) <= 0 || this == CONFINE || this == RECORD;
        }

        public boolean isList() {
            return this == ROUND || this == FLOW;
        }
    }

    /** One formula. The name is empty where the part has none; line and column count from 1, or are 0 outside a file. */
    public record Entry(Part part, String name, String text, int line, int column) {}

    private final String name;
    private final String source;
    private final List<Family> families;
    private final Integrator integrator;
    private final List<Entry> entries;
    private final List<String> assumptions;

    private Equations(
            String name,
            String source,
            List<Family> families,
            Integrator integrator,
            List<Entry> entries,
            List<String> assumptions) {
        this.assumptions = assumptions;
        this.name = name;
        this.source = source;
        this.families = families;
        this.integrator = integrator;
        this.entries = entries;
    }

    public static Equations method(String name, Family... families) {
        if (name.isBlank() || name.length() > 100 || name.chars().anyMatch(Character::isISOControl)) {
            throw new InputException("a method's name must be one line of 1 to 100 characters");
        }
        if (families.length == 0) {
            throw new InputException("a method must name a family of problems");
        }
        return new Equations(name, name, List.of(families), Integrator.DOPRI5, List.of(), List.of());
    }

    /** Names where it came from, for messages. */
    public Equations from(String file) {
        return new Equations(name, file, families, integrator, entries, assumptions);
    }

    /** The scheme for a smooth problem when the run names none. */
    public Equations integrator(Integrator usual) {
        return new Equations(name, source, families, usual, entries, assumptions);
    }

    /** The conditions of its theorem, in place of any earlier ones. A run outside them gets a warning. */
    public Equations assumes(String... words) {
        return new Equations(
                name,
                source,
                families,
                integrator,
                entries,
                Stream.of(words)
                        .map(word -> Text.choice("assumption", word, ASSUMPTIONS, known -> known))
                        .distinct()
                        .toList());
    }

    public List<String> assumptions() {
        return assumptions;
    }

    /** Adds to the round a loop over these assignments. */
    public Equations repeat(String times, String... assignments) {
        return with(Part.ROUND, REPEAT, times).round(assignments).with(Part.ROUND, END, "0");
    }

    public Equations record(String key, String formula) {
        return with(Part.RECORD, key, formula);
    }

    public Equations with(Entry entry) {
        List<Entry> all = Stream.concat(entries.stream(), Stream.of(entry)).toList();
        if (all.size() > MAX_ENTRIES
                || all.stream().mapToLong(each -> each.text().length()).sum() > MAX_CHARACTERS) {
            throw new InputException("a method may have at most " + MAX_ENTRIES + " formulas, of " + MAX_CHARACTERS
                    + " characters in all");
        }
        return new Equations(name, source, families, integrator, all, assumptions);
    }

    public Equations with(Part part, String key, String formula) {
        return with(new Entry(part, key, formula, 0, 0));
    }

    public Equations parameter(String key, String formula) {
        return with(Part.PARAMETERS, key, formula);
    }

    public Equations state(String key, String firstValue) {
        return with(Part.STATE, key, firstValue);
    }

    public Equations round(String... assignments) {
        return lines(Part.ROUND, assignments);
    }

    public Equations flow(String... definitionsAndRates) {
        return lines(Part.FLOW, definitionsAndRates);
    }

    private Equations lines(Part part, String[] texts) {
        Equations all = this;
        for (String text : texts) {
            all = all.with(part, "", text);
        }
        return all;
    }

    public Equations answer(String formula) {
        return with(Part.ANSWER, "", formula);
    }

    public Equations price(String formula) {
        return with(Part.PRICE, "", formula);
    }

    public Equations multipliers(String formula) {
        return with(Part.MULTIPLIERS, "", formula);
    }

    public String name() {
        return name;
    }

    public String source() {
        return source;
    }

    public List<Family> families() {
        return families;
    }

    public Integrator integrator() {
        return integrator;
    }

    public List<Entry> entries(Part part) {
        return entries.stream().filter(entry -> entry.part() == part).toList();
    }

    public boolean isFlow() {
        return !entries(Part.FLOW).isEmpty();
    }

    /** As a method file. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder("method: " + plain(name) + "\nproblem: "
                + families.stream().map(Family::key).toList() + "\n");
        if (integrator != Integrator.DOPRI5) {
            text.append("integrator: ").append(integrator.key()).append('\n');
        }
        if (!assumptions.isEmpty()) {
            text.append("assumes: ").append(assumptions).append('\n');
        }
        for (Part part : Part.values()) {
            String lead = part.key() + ":";
            String indent = "\n  ";
            for (Entry entry : entries(part)) {
                text.append(lead);
                lead = "";
                if (!part.isList()) {
                    text.append(part.isNamed() ? indent + entry.name() + ": " : " ")
                            .append(plain(entry.text()));
                } else if (entry.name().equals(END)) {
                    indent = indent.substring(0, Math.max(3, indent.length() - 6));
                } else if (entry.name().equals(REPEAT)) {
                    text.append(
                            indent + "- repeat:" + indent + "    times: " + plain(entry.text()) + indent + "    do:");
                    indent += " ".repeat(6);
                } else {
                    text.append(indent).append("- ").append(plain(entry.text()));
                }
            }
            text.append(lead.isEmpty() ? "\n" : "");
        }
        return text.toString();
    }

    private static String plain(String text) {
        return text.matches("-?[\\w(][^:#\\n\\r]*")
                ? text
                : "'" + text.replace("'", "''").replaceAll("\\s", " ") + "'";
    }
}
