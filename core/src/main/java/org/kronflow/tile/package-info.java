/** Flat per-agent arrays, and the cache-sized tiles in which a method works on them. It may use {@code kernel} and the packages below that. */
@NullMarked
package org.kronflow.tile;

import org.jspecify.annotations.NullMarked;
