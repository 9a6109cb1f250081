package org.kronflow;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final List<String> LAYERS = List.of(
            "kernel",
            "function",
            "tile",
            "batch",
            "mpi",
            "parallel",
            "graph",
            "network",
            "formula",
            "prox",
            "problem",
            "algorithm",
            "layout",
            "newton",
            "verdict",
            "family",
            "compile",
            "integrate",
            "language",
            "run",
            "method",
            "solve",
            "compare");
    private static final JavaClasses CORE = new ClassFileImporter().importPath("target/classes");

    @Test
    void aPackageUsesOnlyEarlierOnes() {
        assertEquals(
                LAYERS.size(), CORE.getPackage("org.kronflow").getSubpackages().size());
        for (int k = 0; k + 1 < LAYERS.size(); k++) {
            noClasses()
                    .that()
                    .resideInAPackage("org.kronflow." + LAYERS.get(k))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(LAYERS.stream()
                            .skip(k + 1L)
                            .map(name -> "org.kronflow." + name)
                            .toArray(String[]::new))
                    .check(CORE);
        }
    }

    @Test
    void theLibraryNeitherPrintsNorExits() {
        noClasses()
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(CORE);
    }

    @Test
    void vectorsStayInTheKernels() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.kronflow.kernel")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(CORE);
    }
}
