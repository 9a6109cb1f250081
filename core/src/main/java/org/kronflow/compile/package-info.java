/** Equations in, loops out: a graph of values is cut into stages at its messages, and each stage is fused. It may use {@code family} and the packages below that. */
@NullMarked
package org.kronflow.compile;

import org.jspecify.annotations.NullMarked;
