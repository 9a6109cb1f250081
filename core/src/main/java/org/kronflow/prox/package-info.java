/** Proxes and projections: the closed forms, the patterns that find them in a formula, and local solvers for the rest. It may use {@code formula} and the packages below that. */
@NullMarked
package org.kronflow.prox;

import org.jspecify.annotations.NullMarked;
