/** The parts of a problem file. */
@NullMarked
package org.kronflow.io.problem;

import org.jspecify.annotations.NullMarked;
