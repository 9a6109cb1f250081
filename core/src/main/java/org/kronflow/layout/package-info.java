/** One rank's agents in batches, with their functions as operators on tiles. */
@NullMarked
package org.kronflow.layout;

import org.jspecify.annotations.NullMarked;
