/** The built-in methods, their theory, and the choice among them. */
@NullMarked
package org.kronflow.method;

import org.jspecify.annotations.NullMarked;
