/** Per-agent coefficients, and batches of costs whose prox has a closed form. */
@NullMarked
package org.kronflow.function;

import org.jspecify.annotations.NullMarked;
