/** The parts that every run is assembled from. */
@NullMarked
package org.kronflow.run;

import org.jspecify.annotations.NullMarked;
