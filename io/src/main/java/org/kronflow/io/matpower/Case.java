package org.kronflow.io.matpower;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a MATPOWER case, by their names in lower case. */
public final class Case {
    /** Fields with which MATPOWER changes the problem, and which are not modelled. */
    private static final List<String> EXTENSIONS = List.of("A", "N", "reserves", "if", "softlims", "userfcn");

    /** A case that does not say its version is of version 1 if its generators have fewer columns, as in MATPOWER. */
    private static final int VERSION_2_GEN_COLUMNS = 21;

    private final Map<String, Matrix> tables;
    /** The fields that hold no matrix that could be read, each with the reason. */
    private final Map<String, String> unread;

    Case(Map<String, Matrix> tables, Map<String, String> unread) {
        this.tables = tables;
        this.unread = unread;
    }

    @Nullable
    Matrix table(String name) {
        return tables.get(name);
    }

    boolean statesVersion() {
        return tables.containsKey("version") || unread.containsKey("version");
    }

    boolean isVersion1() {
        Matrix version = tables.get("version");
        Matrix gen = tables.get("gen");
        return statesVersion()
                ? version != null && version.isScalar() && version.get(0, 0) == 1
                : gen != null && gen.columns < VERSION_2_GEN_COLUMNS;
    }

    /** Names all that bears on MATPOWER's answer and plays no part in ours. */
    void warnOfIgnored(Consumer<String> warn) {
        for (String name : EXTENSIONS) {
            String key = name.toLowerCase(Locale.ROOT);
            Matrix table = tables.get(key);
            if (table != null
                    ? table.values.length > 0 || unread.containsKey(key)
                    : Stream.concat(tables.keySet().stream(), unread.keySet().stream())
                            .anyMatch(field -> field.equals(key) || field.startsWith(key + "."))) {
                warn.accept("mpc." + name + " is ignored: extra constraints and costs are not modelled");
            }
        }
        for (String name : List.of("baseMVA", "dclinecost")) {
            String reason = unread.get(name.toLowerCase(Locale.ROOT));
            if (reason != null) {
                warn.accept("a value given to mpc." + name + " is ignored: " + reason);
            }
        }
    }
}
