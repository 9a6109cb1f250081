package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
    @Test
    void theCommandUsesOnlyWhatTheReadersExport() throws IOException {
        Pattern hidden = Pattern.compile("import org\\.kronflow\\.io\\.[a-z]");
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                assertFalse(hidden.matcher(Files.readString(file)).find(), file.toString());
            }
        }
    }
}
