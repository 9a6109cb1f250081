/** Proxes and argmins that have no closed form. */
@NullMarked
package org.kronflow.local;

import org.jspecify.annotations.NullMarked;
