package org.kronflow.algorithm;

/** One condition of a method's theorem, and the figures behind the verdict. */
public record Assumption(String name, Verdict verdict, String detail) {
    /** Whether a condition is met. */
    public enum Verdict {
        HOLDS,
        FAILS,
        UNKNOWN
    }
}
