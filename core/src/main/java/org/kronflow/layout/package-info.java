/** A problem in flat arrays: its batches, their operators on tiles, and the residuals of its optimality conditions. */
@NullMarked
package org.kronflow.layout;

import org.jspecify.annotations.NullMarked;
