package org.kronflow.layout;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.kronflow.formula.Outline;
import org.kronflow.problem.Problem;

/** Lets many groups whose formulas differ only in their numbers be one batch. The numbers that differ become parameters. */
public final class Templates {
    /** Fewer groups than this are quick enough one by one. */
    private static final int MANY_GROUPS = 64;

    /** The outlines of some groups, the names that their indices read, the first such group, and which numbers differ from its. */
    private record Family(List<String> outlines, Set<String> indexNames, int first, BitSet differing) {}

    private final Problem problem;
    private final Family[] families;
    private final double[][] numbers;

    Templates(Problem problem) {
        this.problem = problem;
        int count = problem.groups().size();
        families = new Family[count];
        numbers = new double[count][];
        Map<List<String>, Family> known = new HashMap<>();
        for (int g = 0; g < count; g++) {
            Outline outline = new Outline();
            List<String> outlines = stated(g);
            for (int k = 0; k < outlines.size(); k++) {
                String slotted = outline.add(outlines.get(k));
                outlines.set(k, count < MANY_GROUPS ? outlines.get(k) : slotted);
            }
            numbers[g] = outline.numbers();
            int group = g;
            Family family = known.computeIfAbsent(
                    outlines, _ -> new Family(outlines, outline.indexNames(), group, new BitSet()));
            for (int k = 0; k < numbers[g].length; k++) {
                if (Double.compare(numbers[g][k], numbers[family.first][k]) != 0) {
                    family.differing.set(k);
                }
            }
            families[g] = family;
        }
    }

    /** The cost, empty if there is none, and then the constraints. */
    List<String> stated(int g) {
        List<String> all = new ArrayList<>(problem.groups().get(g).constraints());
        all.addFirst(problem.groups().get(g).cost().orElse(""));
        return all;
    }

    /** A parameter that serves as an index is part of a formula's shape. */
    boolean isIndex(int g, String name) {
        return families[g].indexNames.contains(name)
                || problem.groups()
                        .get(g)
                        .usage()
                        .filter(usage -> {
                            Outline outline = new Outline();
                            outline.add(usage);
                            return outline.indexNames().contains(name);
                        })
                        .isPresent();
    }

    /** What groups must have in common to be one batch. */
    List<String> outlines(int g) {
        return families[g].outlines;
    }

    /** Which of the group's numbers have become parameters. */
    int[] slots(int g) {
        return families[g].differing.stream().toArray();
    }

    static String name(int slot) {
        return "_number" + slot;
    }

    double number(int g, int slot) {
        return numbers[g][slot];
    }

    /** As {@link #stated}, with the parameters' names in place of the numbers that differ. */
    List<String> shared(int g) {
        if (slots(g).length == 0) {
            return stated(g);
        }
        int[] next = {0};
        return families[g].outlines.stream()
                .map(outline -> Pattern.compile(String.valueOf(Outline.SLOT))
                        .matcher(outline)
                        .replaceAll(_ -> families[g].differing.get(next[0])
                                ? name(next[0]++)
                                : "(" + numbers[g][next[0]++] + ")"))
                .toList();
    }
}
