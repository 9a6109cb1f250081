/** Drives a method that is stated as equations. */
@NullMarked
package org.kronflow.stated;

import org.jspecify.annotations.NullMarked;
