package org.kronflow.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.kronflow.InputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code kronflow} command. */
@Command(
        name = "kronflow",
        description = "Optimisation over networks of agents.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        footer =
                "%nExit codes: 0 converged, 2 bad input, 3 stopped at a limit, 4 infeasible or diverged, 1 anything else.")
public final class Main {
    static final int BAD_INPUT = 2;

    private Main() {}

    public static void main(String[] args) {
        System.setProperty("java.awt.headless", "true");
        if (List.of(args).equals(List.of("engine"))) {
            new PipeServer(System.in, new FileOutputStream(FileDescriptor.out)).serve();
        }
        Terminal terminal = new Terminal(
                new FileOutputStream(FileDescriptor.out),
                System.err,
                List.of(args),
                Boolean.getBoolean("kronflow.terminal"));
        Interrupts interrupts = Interrupts.install(terminal);
        int code = 1;
        try {
            code = run(terminal);
            // A scheduler takes any other code for a failure, although a run that stopped at a limit can go on.
            code = code == 3 && "0".equals(System.getenv("KRONFLOW_LIMIT_EXIT")) ? 0 : code;
        } finally {
            interrupts.finish(code);
        }
        System.exit(code);
    }

    /** Runs a command line without exiting, and returns its exit code. */
    public static int run(OutputStream out, PrintStream err, String... args) {
        return run(new Terminal(out, err, List.of(args), false));
    }

    static int run(Terminal terminal) {
        try {
            // Before parsing, so that only one rank reports a mistake in the options.
            if (terminal.arguments().contains("--mpi")) {
                terminal.joinJob();
            }
            CommandLine line = commandLine(terminal);
            CommandLine.ParseResult parsed = line.parseArgs(terminal.arguments().toArray(String[]::new));
            StringWriter help = new StringWriter();
            line.setOut(new PrintWriter(help));
            if (CommandLine.printHelpIfRequested(parsed)) {
                terminal.print(help.toString());
                return terminal.finish(0);
            }
            if (!parsed.hasSubcommand()) {
                throw new InputException(
                        "no command was given\n" + line.getUsageMessage().stripTrailing());
            }
            return terminal.finish(((Task) parsed.subcommand().commandSpec().userObject()).run(terminal));
        } catch (RuntimeException | Error e) {
            Failure failure = Failure.of(e);
            return terminal.fail(failure.code(), failure.message());
        }
    }

    /** Reading a command's options takes time, so only the one that is named is set up. */
    private static CommandLine commandLine(Terminal terminal) {
        Map<String, Supplier<Task>> tasks = new LinkedHashMap<>();
        tasks.put("solve", SolveCommand::new);
        tasks.put("check", CheckCommand::new);
        tasks.put("graph", GraphCommand::new);
        tasks.put("compare", CompareCommand::new);
        tasks.put("methods", MethodsCommand::new);
        tasks.put("generate", GenerateCommand::new);
        String named =
                terminal.arguments().isEmpty() ? "" : terminal.arguments().getFirst();
        CommandLine line = new CommandLine(new Main());
        tasks.forEach((name, task) -> {
            if (name.equals(named) || !tasks.containsKey(named)) {
                line.addSubcommand(name, task.get());
            }
        });
        return line.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(28);
    }

    /** The version in the jar's manifest. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "kronflow "
                        + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
