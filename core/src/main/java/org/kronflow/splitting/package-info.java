/** The restarted splittings behind auto. */
@NullMarked
package org.kronflow.splitting;

import org.jspecify.annotations.NullMarked;
