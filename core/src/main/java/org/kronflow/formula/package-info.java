/** A formula from its text to its typed tree, and from there to values and gradients for many agents at once. It may use {@code network} and the packages below that. */
@NullMarked
package org.kronflow.formula;

import org.jspecify.annotations.NullMarked;
