package org.kronflow.family;

import java.util.Optional;

/** A dispatch whose grid's lines have limits. One method knows of them, and it has its own residuals. */
record PowerFlow() implements FamilyType {
    private static final String METHOD = "halpern-opf";

    @Override
    public String usualMethod(boolean impaired) {
        return METHOD;
    }

    @Override
    public String referenceMethod() {
        return "auto";
    }

    @Override
    public Optional<String> refusal(String method, boolean builtIn) {
        return builtIn && method.equals(METHOD)
                ? Optional.empty()
                : Optional.of("knows nothing of a grid's lines; use auto");
    }
}
