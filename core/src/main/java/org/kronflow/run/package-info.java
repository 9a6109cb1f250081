/** Starts a method on a laid-out problem, and drives it step by step. It may use {@code language} and the packages below that. */
@NullMarked
package org.kronflow.run;

import org.jspecify.annotations.NullMarked;
