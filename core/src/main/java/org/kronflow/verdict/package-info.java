/** The judge: residuals, bounds on the optimum, and certificates that there is none. It may use {@code newton} and the packages below that. */
@NullMarked
package org.kronflow.verdict;

import org.jspecify.annotations.NullMarked;
