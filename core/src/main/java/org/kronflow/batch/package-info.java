/** What a caller implements to supply costs and sets as Java code. It may use {@code tile} and the packages below that. */
@NullMarked
package org.kronflow.batch;

import org.jspecify.annotations.NullMarked;
