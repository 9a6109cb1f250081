/** Evaluates a formula and its gradient for many agents at once, step by step. */
@NullMarked
package org.kronflow.tape;

import org.jspecify.annotations.NullMarked;
