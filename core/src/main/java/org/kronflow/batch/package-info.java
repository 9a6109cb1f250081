/** What a caller implements to supply costs and sets as Java code. */
@NullMarked
package org.kronflow.batch;

import org.jspecify.annotations.NullMarked;
