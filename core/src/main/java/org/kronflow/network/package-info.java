/** A graph laid out for one rank: partition, locality order, Laplacian kernels and messages. */
@NullMarked
package org.kronflow.network;

import org.jspecify.annotations.NullMarked;
