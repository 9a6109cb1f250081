/** Steppers and step control for differential equations over fields. Nothing here knows of optimisation. It may use {@code compile} and the packages below that. */
@NullMarked
package org.kronflow.integrate;

import org.jspecify.annotations.NullMarked;
