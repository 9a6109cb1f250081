/** The built-in methods, their theory, and the choice among them. It may use {@code run} and the packages below that. */
@NullMarked
package org.kronflow.method;

import org.jspecify.annotations.NullMarked;
