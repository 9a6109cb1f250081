package org.kronflow.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.kronflow.InputException;
import org.kronflow.Text;

/** Runs the sections of the comparison from the root of a checkout: those named, or all. */
public final class Comparison {
    /** Public graphs and grids; rows that need them are left out where they are absent. */
    static final Path DATA = Path.of(System.getenv().getOrDefault("KRONFLOW_DATA", "../shared/data"));

    private Comparison() {}

    private interface Section {
        void measure(Markdown out) throws IOException;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Map<String, Section> sections = new LinkedHashMap<>();
        sections.put("defaults", DefaultSection::measure);
        sections.put("steps", StepSection::measure);
        sections.put("networks", NetworkSection::measure);
        sections.put("learning", LearningSection::measure);
        sections.put("loading", LoadingSection::measure);
        sections.put("flows", FlowSection::measure);
        sections.put("libraries", LibrarySection::measure);
        sections.put("grids", GridSection::measure);
        sections.put("powerflow", PowerFlowSection::measure);
        sections.put("scale", ScaleSection::measure);
        sections.put("landscapes", LandscapeSection::measure);
        List<String> names = args.length > 0 ? List.of(args) : List.copyOf(sections.keySet());
        for (String name : names) {
            Section section = sections.get(name);
            if (section == null) {
                throw new InputException(Text.unknown("section", name, sections.keySet()));
            }
            if (names.size() > 1) {
                measureApart(name);
            } else {
                Markdown out = new Markdown();
                section.measure(out);
                out.publish(Path.of("docs", name.equals("landscapes") ? "global.md" : "performance.md"), name);
            }
        }
    }

    /** In a JVM of its own, so that a section inherits neither the heap nor the JIT compiler's profiles of another. */
    private static void measureApart(String name) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Comparison.class.getName(), name));
        if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
            throw new IllegalStateException("the section " + name + " failed");
        }
    }
}
