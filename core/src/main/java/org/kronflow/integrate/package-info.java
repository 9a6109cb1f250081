/** Steppers and step control for differential equations over fields. Nothing here knows of optimisation. */
@NullMarked
package org.kronflow.integrate;

import org.jspecify.annotations.NullMarked;
