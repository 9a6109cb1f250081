package org.kronflow.output;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Writes maps, lists, numbers and text. JSON has no NaN or infinity, so those become null. */
public final class Json {
    /** A value that writes itself, so that it need not be held. */
    @FunctionalInterface
    public interface Streamed {
        void write(Json json) throws IOException;
    }

    private final JsonGenerator generator;

    private Json(JsonGenerator generator) {
        this.generator = generator;
    }

    /** One value and a line end. The stream stays open. */
    public static void write(OutputStream out, Object value) throws IOException {
        try (JsonGenerator generator = JsonFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build()
                .createGenerator(out)) {
            new Json(generator).value(value);
            generator.writeRaw('\n');
        }
    }

    public void value(Object value) throws IOException {
        switch (value) {
            case Double number -> number(number);
            case Number whole -> generator.writeNumber(whole.longValue());
            case Optional<?> maybe when maybe.isEmpty() -> generator.writeNull();
            case Optional<?> present -> value(present.orElseThrow());
            case Boolean flag -> generator.writeBoolean(flag);
            case double[] numbers -> numbers(numbers, 0, numbers.length);
            case Streamed streamed -> streamed.write(this);
            case Iterable<?> items ->
                list(_ -> {
                    for (Object item : items) {
                        value(requireNonNull(item));
                    }
                });
            case Map<?, ?> entries -> {
                generator.writeStartObject();
                for (Map.Entry<?, ?> entry : entries.entrySet()) {
                    generator.writeFieldName(String.valueOf(entry.getKey()));
                    value(requireNonNull(entry.getValue()));
                }
                generator.writeEndObject();
            }
            default -> generator.writeString(value.toString());
        }
    }

    public void list(Streamed items) throws IOException {
        generator.writeStartArray();
        items.write(this);
        generator.writeEndArray();
    }

    void numbers(double[] values, int at, int length) throws IOException {
        generator.writeStartArray();
        for (int k = 0; k < length; k++) {
            number(values[at + k]);
        }
        generator.writeEndArray();
    }

    private void number(double value) throws IOException {
        if (Double.isFinite(value)) {
            generator.writeNumber(value);
        } else {
            generator.writeNull();
        }
    }

    /** A map that keeps the order of its keys, from keys and values in turn. */
    public static Map<String, Object> object(Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int k = 0; k < keysAndValues.length; k += 2) {
            object.put((String) keysAndValues[k], keysAndValues[k + 1]);
        }
        return object;
    }
}
