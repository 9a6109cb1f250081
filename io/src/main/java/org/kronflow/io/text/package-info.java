/** Bytes to lines and numbers. */
@NullMarked
package org.kronflow.io.text;

import org.jspecify.annotations.NullMarked;
