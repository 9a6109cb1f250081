/** NumPy's arrays. */
@NullMarked
package org.kronflow.io.npy;

import org.jspecify.annotations.NullMarked;
