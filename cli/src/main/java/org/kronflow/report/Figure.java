package org.kronflow.report;

/** A finished drawing. The name serves as its file name. */
public record Figure(String name, String caption, String svg) {}
