/** Loops over {@code double[]}. Each operation has a scalar loop, which also finishes what its vector twin leaves over.
 * Neither uses fused multiply-add, so an element gets the same bits from both. Vector code stays in small static
 * methods, where the JIT compiler does not box it. It may use only the root package. */
@NullMarked
package org.kronflow.kernel;

import org.jspecify.annotations.NullMarked;
