package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.Text;
import org.kronflow.io.Loading;
import org.kronflow.mpi.Communicator;
import org.kronflow.mpi.Mpi;
import org.kronflow.solve.Progress;

/** A command's surroundings: its streams, its ranks, and the signal to stop. Only rank 0 is heard. */
final class Terminal {
    private static final long PROGRESS_NANOS = 200_000_000;

    /** A signal waits this long for reading and set-up to end. After that the process ends with no state to save. */
    private static final long SET_UP_PATIENCE_MILLIS = 1500;

    private final OutputStream out;
    private final PrintStream err;
    private final List<String> arguments;
    private final boolean interactive;
    private final Set<String> warned = new HashSet<>();
    private @Nullable Mpi mpi;

    /** What a report gives as the command, where a program has made the real one up. */
    @Nullable
    String shown;

    /** The problem itself, where a program gives that in place of a file. */
    @Nullable
    String problemText;

    /** The files that have been read. */
    final Set<Path> inputs = new CopyOnWriteArraySet<>();

    /** The columns of the problem's files that the methods read. */
    final Set<String> columns = new HashSet<>();

    private final CountDownLatch solving = new CountDownLatch(1);
    private volatile boolean interrupted;
    private long lastProgress = System.nanoTime();
    private boolean progressShown;

    Terminal(OutputStream out, PrintStream err, List<String> arguments, boolean interactive) {
        this.out = out;
        this.err = err;
        this.arguments = arguments;
        this.interactive = interactive;
    }

    List<String> arguments() {
        return arguments;
    }

    /** The command line, quoted for a shell. */
    String command() {
        return shown != null
                ? shown
                : "kronflow "
                        + arguments.stream()
                                .map(word ->
                                        word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                                .collect(Collectors.joining(" "));
    }

    void joinJob() {
        mpi = Mpi.start();
        mpi.doubt().ifPresent(this::warn);
    }

    void joinJob(long communicator) {
        mpi = Mpi.attach(communicator);
    }

    /** For a terminal that serves one call after another. */
    void setSignalled(boolean signalled) {
        interrupted = signalled;
    }

    Communicator ranks() {
        return mpi == null ? Communicator.SINGLE : mpi;
    }

    boolean speaks() {
        return ranks().rank() == 0;
    }

    Loading loading(long seed) {
        return new Loading(seed, ranks().rank(), ranks().size(), this::warn)
                .tellingOf(inputs::add)
                .keeping(columns);
    }

    /** Ranks that were started differently would wait for each other for ever, or mix two problems. */
    void requireAgreement(Collection<Path> files) {
        if (ranks().size() == 1) {
            return;
        }
        List<String> options = IntStream.range(0, arguments.size())
                .filter(k -> !arguments.get(k).startsWith("--threads")
                        && (k == 0 || !arguments.get(k - 1).equals("--threads")))
                .mapToObj(arguments::get)
                .filter(word -> files.stream().noneMatch(file -> file.toString().equals(word)))
                .toList();
        Agreement.require(ranks(), "run different versions of Kronflow", new Main.Version().getVersion()[0].hashCode());
        Agreement.require(ranks(), "were given different options", options.hashCode());
        Agreement.require(ranks(), "read different problems: their files differ", Agreement.checksum(files));
    }

    /** Without the option, each of a launcher's tasks solves the whole problem. That is right for a task farm, so it only warns. */
    void warnOfLauncher() {
        if (mpi == null && Mpi.launchedTasks() > 1) {
            warn(
                    "a launcher started " + Mpi.launchedTasks()
                            + " tasks, and each will solve the whole problem and write the same files; to share one problem among them, add --mpi");
        }
    }

    /** Shows how many of a comparison's runs have ended. */
    synchronized void progress(int done, int all) {
        if (interactive && speaks()) {
            progressShown = true;
            err.print("\r[" + "#".repeat(30 * done / all) + "-".repeat(30 - 30 * done / all) + "] " + done + " of "
                    + all + " runs\033[K");
        }
    }

    void print(String text) {
        print(stream -> stream.write(text.getBytes(UTF_8)));
    }

    /** The content runs on every rank. */
    void print(AtomicFile.Content content) {
        clearProgress();
        try {
            OutputStream target = new BufferedOutputStream(speaks() ? out : OutputStream.nullOutputStream(), 1 << 16);
            content.writeTo(target);
            target.flush();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write to standard output: " + e.getMessage(), e);
        }
    }

    void warn(String warning) {
        say("warning: " + warning);
    }

    void note(String note) {
        say("note: " + note);
    }

    private synchronized void say(String line) {
        clearProgress();
        if (speaks() && warned.add(line)) {
            err.println(line);
        }
    }

    void progress(Progress now) {
        if (!interactive || !speaks() || System.nanoTime() - lastProgress < PROGRESS_NANOS) {
            return;
        }
        lastProgress = System.nanoTime();
        progressShown = true;
        double worst = Math.max(Math.max(now.stationarity(), now.feasibility()), Math.max(now.consensus(), now.gap()));
        err.print("\rstep " + now.steps() + "  objective " + Text.number(now.objective(), 9) + "  residual "
                + Text.number(worst, 2) + "  " + Text.number(now.seconds(), 2) + " s\033[K");
    }

    private synchronized void clearProgress() {
        if (progressShown) {
            err.print("\r\033[K");
        }
        progressShown = false;
    }

    /** From now on there is a state whose report is worth waiting for. */
    void beginSolving() {
        solving.countDown();
    }

    boolean isSignalled() {
        return interrupted;
    }

    /** Returns whether there is a run to report, or soon will be. */
    boolean interrupt() {
        interrupted = true;
        try {
            return solving.await(SET_UP_PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException _) {
            return false;
        }
    }

    /** The same on every rank. */
    boolean interrupted() {
        double[] any = {interrupted ? 1 : 0};
        ranks().max(any, 1);
        return any[0] > 0;
    }

    int finish(int code) {
        if (mpi != null) {
            mpi.close();
        }
        // A launcher kills the job when any rank exits with an error, which must not be before rank 0 has finished.
        return mpi == null || mpi.rank() == 0 ? code : 0;
    }

    int fail(int code, String message) {
        clearProgress();
        Runnable report = () -> err.println("error: " + message);
        if (mpi == null) {
            report.run();
        } else {
            mpi.fail(code, report);
        }
        return code;
    }
}
