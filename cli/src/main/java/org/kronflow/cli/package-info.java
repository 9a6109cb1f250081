/** The commands. */
@NullMarked
package org.kronflow.cli;

import org.jspecify.annotations.NullMarked;
