/** Optimisation over networks of agents. Start at {@link org.kronflow.solve.Solver}. This package has what all others need: errors, text, files, hashes and memory. */
@NullMarked
package org.kronflow;

import org.jspecify.annotations.NullMarked;
