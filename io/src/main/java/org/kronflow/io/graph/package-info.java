/** Edge lists, Matrix Market and METIS. */
@NullMarked
package org.kronflow.io.graph;

import org.jspecify.annotations.NullMarked;
