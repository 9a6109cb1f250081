package org.kronflow.cli;

/** A command whose options have been filled in. */
interface Task {
    /** Returns the exit code. */
    int run(Terminal terminal);
}
