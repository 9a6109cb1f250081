/** Text to batched functions: parsing, structure, and evaluation with automatic differentiation. */
@NullMarked
package org.kronflow.formula;

import org.jspecify.annotations.NullMarked;
