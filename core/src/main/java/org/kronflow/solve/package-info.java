/** The loop that runs a method: options, stopping, observers, checkpoints and the result. It may use {@code method} and the packages below that. */
@NullMarked
package org.kronflow.solve;

import org.jspecify.annotations.NullMarked;
