/** MATPOWER cases. */
@NullMarked
package org.kronflow.io.matpower;

import org.jspecify.annotations.NullMarked;
