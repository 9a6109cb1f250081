/** The loop that runs a method: options, stopping, observers, checkpoints and the result. */
@NullMarked
package org.kronflow.solve;

import org.jspecify.annotations.NullMarked;
