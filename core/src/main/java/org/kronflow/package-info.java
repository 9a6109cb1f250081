/** Optimisation over networks of agents. Start at {@link org.kronflow.solve.Solver}. */
@NullMarked
package org.kronflow;

import org.jspecify.annotations.NullMarked;
