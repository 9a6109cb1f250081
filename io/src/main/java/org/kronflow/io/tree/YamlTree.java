package org.kronflow.io.tree;

import static java.util.Objects.requireNonNull;

import java.io.Reader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds a {@link Node} from YAML events. Tags are ignored, so a file can make nothing but lists, mappings and text. */
public final class YamlTree {
    /** The most nodes that aliases may stand for in all. */
    private static final long MAX_ALIASED = 20_000_000;

    private static final Set<String> NULLS = Set.of("null", "Null", "NULL", "~");

    private record Anchored(Node node, long size) {}

    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private final Repeats repeats = new Repeats();
    private long nodes;
    private long aliased;

    private YamlTree(String text) {
        events = new Parse(LoadSettings.builder()
                        .setCodePointLimit(Integer.MAX_VALUE)
                        .setBufferSize(1 << 16)
                        .build())
                .parseReader(new WholeCharacters(text))
                .iterator();
    }

    /** Never ends a read between the halves of a character, which the parser's own buffer cannot bear. */
    private static final class WholeCharacters extends Reader {
        private final String text;
        private int at;

        WholeCharacters(String text) {
            this.text = text;
        }

        @Override
        public int read(char[] into, int offset, int length) {
            int count = Math.min(length, text.length() - at);
            if (count > 1 && Character.isHighSurrogate(text.charAt(at + count - 1))) {
                count--;
            }
            text.getChars(at, at + count, into, offset);
            at += count;
            return count == 0 && length > 0 ? -1 : count;
        }

        @Override
        public void close() {}
    }

    public static Node parse(String text) {
        try {
            YamlTree tree = new YamlTree(text);
            tree.events.next();
            if (tree.events.next().getEventId() == Event.ID.StreamEnd) {
                throw new InputException("the file is empty");
            }
            Node root = tree.node(tree.events.next(), 0);
            tree.events.next();
            Event after = tree.events.next();
            if (after.getEventId() != Event.ID.StreamEnd) {
                throw new InputException(
                        "line " + line(after) + ": a second document begins here; a file holds one problem");
            }
            return root;
        } catch (MarkedYamlEngineException e) {
            String place = e.getProblemMark()
                    .map(mark -> "line " + (mark.getLine() + 1) + ", column " + (mark.getColumn() + 1) + ": ")
                    .orElse("");
            throw new InputException(
                    place + "not valid YAML: " + e.getProblem()
                            + "; indent with spaces, and quote a formula that holds ':', '#' or brackets",
                    e);
        } catch (YamlEngineException e) {
            throw new InputException("not valid YAML: " + e.getMessage(), e);
        }
    }

    private static int line(Event event) {
        return event.getStartMark().map(Mark::getLine).orElse(0) + 1;
    }

    private Node node(Event event, int depth) {
        int line = line(event);
        if (depth > Node.MAX_DEPTH) {
            throw new InputException("line " + line + ": nested more than " + Node.MAX_DEPTH + " deep");
        }
        if (event instanceof AliasEvent alias) {
            return alias(alias.getAlias().getValue(), line);
        }
        long before = nodes++;
        Node node = event instanceof ScalarEvent scalar
                ? scalar(scalar)
                : event.getEventId() == Event.ID.SequenceStart ? list(line, depth) : mapping(line, depth);
        ((NodeEvent) event)
                .getAnchor()
                .ifPresent(anchor -> anchors.put(anchor.getValue(), new Anchored(node, nodes - before)));
        return node;
    }

    /** As in YAML 1.2, a plain null is no value, and a plain 0x10 or 0o20 is sixteen. */
    private Node scalar(ScalarEvent event) {
        String text = repeats.shared(event.getValue());
        boolean block = event.getScalarStyle() == ScalarStyle.LITERAL || event.getScalarStyle() == ScalarStyle.FOLDED;
        if (event.isPlain()
                && text.length() <= 18
                && (text.startsWith("0x") || text.startsWith("0o"))
                && text.matches("0x\\p{XDigit}+|0o[0-7]+")) {
            text = new BigInteger(text.substring(2), text.charAt(1) == 'x' ? 16 : 8).toString();
        }
        int column = event.getStartMark().map(Mark::getColumn).orElse(0) + (event.isPlain() ? 1 : 2);
        return Node.scalar(
                line(event) + (block ? 1 : 0), block ? 1 : column, event.isPlain() && NULLS.contains(text) ? "" : text);
    }

    private Node alias(String name, int line) {
        Anchored target = anchors.get(name);
        if (target == null) {
            throw new InputException("line " + line + ": " + Text.unknown("anchor", name, anchors.keySet()));
        }
        nodes += target.size;
        aliased += target.size;
        if (aliased > MAX_ALIASED) {
            throw new InputException("line " + line + ": aliases stand for more than " + MAX_ALIASED + " values");
        }
        return target.node;
    }

    private Node list(int line, int depth) {
        List<Node> items = new ArrayList<>();
        for (Event event = events.next(); event.getEventId() != Event.ID.SequenceEnd; event = events.next()) {
            items.add(node(event, depth + 1));
        }
        return Node.list(line, items);
    }

    private Node mapping(int line, int depth) {
        Map<String, Node> entries = new LinkedHashMap<>();
        String open = null;
        for (Event event = events.next(); event.getEventId() != Event.ID.MappingEnd; event = events.next()) {
            String key =
                    event instanceof ScalarEvent scalar && !scalar.getValue().isBlank()
                            ? repeats.shared(scalar.getValue())
                            : node(event, depth + 1).text("a key");
            Node value = node(events.next(), depth + 1);
            // Between braces, YAML cuts a formula such as max(a, b) at its comma.
            if (open != null && value.isBlank()) {
                Node before = requireNonNull(entries.get(open));
                value = Node.scalar(before.line(), before.column(), before.text(open) + ", " + key);
                entries.put(open, value);
            } else {
                Node.put(entries, key, value);
                open = key;
            }
            open = value.hasOpenBracket() ? open : null;
        }
        Node merged = entries.remove("<<");
        if (merged != null) {
            for (Node base : merged.oneOrMore()) {
                base.entries("what << merges").forEach(entries::putIfAbsent);
            }
        }
        return Node.mapping(line, entries);
    }
}
