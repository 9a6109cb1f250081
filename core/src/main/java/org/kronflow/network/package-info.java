/** A graph laid out for one rank: partition, locality order, Laplacian kernels and messages. It may use {@code graph} and the packages below that. */
@NullMarked
package org.kronflow.network;

import org.jspecify.annotations.NullMarked;
