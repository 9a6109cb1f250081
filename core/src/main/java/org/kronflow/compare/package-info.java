/** Comparisons of methods: sweeps, seeds and tuning. It may use {@code solve} and the packages below that. */
@NullMarked
package org.kronflow.compare;

import org.jspecify.annotations.NullMarked;
