/** The worker team, sums in a fixed order, the exchange of ghosts between ranks, and what a run remembers. It may use {@code mpi} and the packages below that. */
@NullMarked
package org.kronflow.parallel;

import org.jspecify.annotations.NullMarked;
