/** Sorts agents into batches, and binds their formulas to their numbers. */
@NullMarked
package org.kronflow.binding;

import org.jspecify.annotations.NullMarked;
