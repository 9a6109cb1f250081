/** Small helpers with no knowledge of optimisation. */
@NullMarked
package org.kronflow.util;

import org.jspecify.annotations.NullMarked;
