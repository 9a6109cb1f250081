package org.kronflow.cli;

import java.util.concurrent.CompletableFuture;

/** Turns SIGTERM and Ctrl-C into a cancelled run, and holds the JVM until that run has been reported. */
final class Interrupts {
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

    private Interrupts() {}

    static Interrupts install(Terminal terminal) {
        Interrupts interrupts = new Interrupts();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!interrupts.exitCode.isDone() && terminal.interrupt()) {
                Runtime.getRuntime().halt(interrupts.exitCode.join());
            }
        }));
        return interrupts;
    }

    void finish(int code) {
        exitCode.complete(code);
    }
}
