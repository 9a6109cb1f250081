/** The ranks of a job, and the system's MPI library as one way to join them. It may use {@code batch} and the packages below that. */
@NullMarked
package org.kronflow.mpi;

import org.jspecify.annotations.NullMarked;
