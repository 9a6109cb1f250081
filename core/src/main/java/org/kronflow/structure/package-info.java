/** What a tree shows: convexity, moduli and closed forms. */
@NullMarked
package org.kronflow.structure;

import org.jspecify.annotations.NullMarked;
