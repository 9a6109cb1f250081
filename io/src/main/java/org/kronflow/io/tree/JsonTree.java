package org.kronflow.io.tree;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.kronflow.InputException;

/** Builds a {@link Node} from JSON. Comments, trailing commas and Python's Infinity are let through. */
final class JsonTree {
    private final Repeats repeats = new Repeats();

    private JsonTree() {}

    static Node parse(String text) throws IOException {
        JsonFactory factory = JsonFactory.builder()
                .enable(
                        JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                        JsonReadFeature.ALLOW_JAVA_COMMENTS,
                        JsonReadFeature.ALLOW_TRAILING_COMMA)
                .build();
        try (JsonParser parser = factory.createParser(text)) {
            if (parser.nextToken() == null) {
                throw new InputException("the file is empty");
            }
            Node root = new JsonTree().node(parser, 0);
            if (parser.nextToken() != null) {
                throw new InputException(
                        "line " + parser.currentTokenLocation().getLineNr() + ": more follows the end of the problem");
            }
            return root;
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            throw new InputException(
                    (at == null ? "" : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": ")
                            + "not valid JSON: "
                            + e.getOriginalMessage().replaceAll(" \\((start marker|for \\w+ starting).*", ""),
                    e);
        }
    }

    private Node node(JsonParser parser, int depth) throws IOException {
        int line = parser.currentTokenLocation().getLineNr();
        if (depth > Node.MAX_DEPTH) {
            throw new InputException("line " + line + ": nested more than " + Node.MAX_DEPTH + " deep");
        }
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            List<Node> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(node(parser, depth + 1));
            }
            return Node.list(line, items);
        }
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            return Node.scalar(
                    line,
                    parser.currentTokenLocation().getColumnNr()
                            + (parser.currentToken() == JsonToken.VALUE_STRING ? 1 : 0),
                    parser.currentToken() == JsonToken.VALUE_NULL ? "" : repeats.shared(parser.getText()));
        }
        Map<String, Node> entries = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String key = parser.currentName();
            parser.nextToken();
            Node.put(entries, key, node(parser, depth + 1));
        }
        return Node.mapping(line, entries);
    }
}
