/** The worker team, sums in a fixed order, and the exchange of ghosts between ranks. */
@NullMarked
package org.kronflow.parallel;

import org.jspecify.annotations.NullMarked;
