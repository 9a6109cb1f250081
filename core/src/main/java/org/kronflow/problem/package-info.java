/** Immutable descriptions of the five families of problems. */
@NullMarked
package org.kronflow.problem;

import org.jspecify.annotations.NullMarked;
