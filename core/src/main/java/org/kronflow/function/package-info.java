/** Data matrices. The exported {@code Dataset.matrix()} returns one, which fixes this name. */
@NullMarked
package org.kronflow.function;

import org.jspecify.annotations.NullMarked;
