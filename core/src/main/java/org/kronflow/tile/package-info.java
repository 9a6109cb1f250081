/** Flat per-agent arrays, and the cache-sized tiles in which a method works on them. */
@NullMarked
package org.kronflow.tile;

import org.jspecify.annotations.NullMarked;
