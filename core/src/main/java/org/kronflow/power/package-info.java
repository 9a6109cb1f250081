/** The DC optimal power flow. */
@NullMarked
package org.kronflow.power;

import org.jspecify.annotations.NullMarked;
