/** One rank's agents in batches, with their formulas bound to their numbers and offered as operators on tiles. It may use {@code algorithm} and the packages below that. */
@NullMarked
package org.kronflow.layout;

import org.jspecify.annotations.NullMarked;
