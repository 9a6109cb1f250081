/** One thin adapter per algorithm, and what they share. */
@NullMarked
package org.kronflow.method;

import org.jspecify.annotations.NullMarked;
