package org.kronflow.integrate;

import java.util.Arrays;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;

/** One scheme for one flow. It proposes a next state, which a controller may accept. */
public abstract class Stepper {
    final Domain domain;
    final Flow flow;
    final Field[] state;
    final Field[] next;

    Stepper(Domain domain, Flow flow) {
        this(domain, flow, true);
    }

    /** A stepper that a shortcut stands in for never proposes, and needs no room for a next state. */
    Stepper(Domain domain, Flow flow, boolean proposes) {
        this.domain = domain;
        this.flow = flow;
        state = flow.state();
        next = proposes ? fields() : new Field[0];
    }

    final Field[] fields() {
        return Arrays.stream(state).map(part -> domain.field(part.width())).toArray(Field[]::new);
    }

    final Field[] scratch() {
        return Arrays.stream(state).map(part -> domain.scratch(part.width())).toArray(Field[]::new);
    }

    /** Returns the proposal's error relative to the tolerance, or 0 if the scheme has no estimate. */
    abstract double propose(double time, double step);

    void accept() {
        swap(state, next);
    }

    /** The order of the error estimate in the step, or 0 if there is none. */
    int errorOrder() {
        return 0;
    }

    /** The longest step that the scheme can take, given the stable Euler step. */
    double longestStep(double stableStep) {
        return Double.POSITIVE_INFINITY;
    }

    /** The flow has changed, so rates kept from the last step are void. */
    void invalidate() {}

    static void swap(Field[] a, Field[] b) {
        for (int part = 0; part < a.length; part++) {
            a[part].swap(b[part]);
        }
    }
}
