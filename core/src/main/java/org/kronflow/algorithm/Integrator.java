package org.kronflow.algorithm;

import java.util.Locale;

/** The schemes that step a flow. */
public enum Integrator {
    EULER,
    RK4,
    /** Dormand-Prince, under error control. */
    DOPRI5,
    /** Euler with kinks treated implicitly. */
    PROX,
    /** Runge-Kutta-Chebyshev, under error control, for stiff smooth flows. */
    RKC;

    /** The name on the command line. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
