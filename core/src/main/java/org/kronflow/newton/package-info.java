/** Newton's method on a barrier function. It is the same in any units, so it serves both to solve and to judge. It may use {@code layout} and the packages below that. */
@NullMarked
package org.kronflow.newton;

import org.jspecify.annotations.NullMarked;
