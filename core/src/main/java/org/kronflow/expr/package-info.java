/** The typed, immutable tree of a formula. */
@NullMarked
package org.kronflow.expr;

import org.jspecify.annotations.NullMarked;
