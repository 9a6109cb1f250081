package org.kronflow.batch;

/** A closed convex set for each of many agents. */
@FunctionalInterface
public interface BatchSet {
    /** Writes each lane's nearest point of its set. {@code out} and {@code x} do not overlap. */
    void project(Lanes out, Lanes x, Span span);
}
