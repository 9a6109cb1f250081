/** Immutable descriptions of the five families of problems. It may use {@code prox} and the packages below that. */
@NullMarked
package org.kronflow.problem;

import org.jspecify.annotations.NullMarked;
