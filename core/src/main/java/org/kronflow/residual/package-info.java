/** Each family's optimality conditions, as first-order residuals. */
@NullMarked
package org.kronflow.residual;

import org.jspecify.annotations.NullMarked;
