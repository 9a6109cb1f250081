/** Exact projections onto batches of like sets. */
@NullMarked
package org.kronflow.set;

import org.jspecify.annotations.NullMarked;
