/** The comparison with the peers, which writes the tables of the manual. */
@NullMarked
package org.kronflow.bench;

import org.jspecify.annotations.NullMarked;
