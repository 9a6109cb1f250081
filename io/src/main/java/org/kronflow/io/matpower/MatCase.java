package org.kronflow.io.matpower;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.kronflow.InputException;
import org.kronflow.io.Numbers;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/** Reads a case from a MATLAB file, which holds one struct or the tables as separate variables. */
public final class MatCase {
    private MatCase() {}

    public static Case read(Path file) {
        Map<String, Array> fields = new HashMap<>();
        try {
            byte[] bytes = Files.readAllBytes(file);
            if (new String(bytes, 0, Math.min(bytes.length, 10), StandardCharsets.ISO_8859_1).equals("MATLAB 7.3")) {
                throw new InputException("is in the HDF5 form of -v7.3; save it with -v7");
            }
            Mat5.newReader(Sources.wrap(bytes))
                    .readMat()
                    .getEntries()
                    .forEach(entry -> fields.put(entry.getName(), entry.getValue()));
            return of(unwrapped(fields));
        } catch (NoSuchFileException e) {
            throw new InputException("no such file", e);
        } catch (InputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new InputException("is damaged, or is no MATLAB file of version 5 to 7", e);
        }
    }

    private static Map<String, Array> unwrapped(Map<String, Array> variables) {
        List<Struct> cases = variables.entrySet().stream()
                .filter(entry -> !variables.containsKey("mpc") || entry.getKey().equals("mpc"))
                .map(Map.Entry::getValue)
                .filter(value ->
                        value instanceof Struct struct && struct.getFieldNames().contains("bus"))
                .map(Struct.class::cast)
                .toList();
        if (cases.size() > 1 || (cases.size() == 1 && cases.getFirst().getNumElements() != 1)) {
            throw new InputException("holds several cases; save one alone, or call it mpc");
        }
        return cases.isEmpty()
                ? variables
                : cases.getFirst().getFieldNames().stream()
                        .collect(Collectors.toMap(
                                name -> name, name -> cases.getFirst().get(name)));
    }

    private static Case of(Map<String, Array> fields) {
        Map<String, Matrix> tables = new HashMap<>();
        Map<String, String> unread = new HashMap<>();
        fields.forEach((name, value) -> {
            String key = name.toLowerCase(Locale.ROOT);
            if (value instanceof Char text && key.equals("version")) {
                tables.put(key, Matrix.scalar(Numbers.parse(text.getString())));
            } else if (value instanceof us.hebi.matlab.mat.types.Matrix numbers
                    && !(value instanceof Sparse)
                    && numbers.getNumDimensions() == 2) {
                int columns = numbers.getNumCols();
                tables.put(
                        key,
                        Matrix.of(
                                numbers.getNumRows(),
                                columns,
                                k -> numbers.getDouble(k / columns, k % columns),
                                false));
            } else if (value.getNumElements() > 0) {
                unread.put(key, "it is not a full matrix of numbers");
            }
        });
        return new Case(tables, unread);
    }
}
