package org.kronflow;

/** A fault in what the caller supplied. The message names the place and the cause, and is fit to show as it is. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    /** The same fault, with the enclosing place put in front. */
    public InputException at(String place) {
        return new InputException(place + ": " + getMessage(), this);
    }
}
