/** Who hears whom: graphs, their generators and their spectra. It may use {@code parallel} and the packages below that. */
@NullMarked
package org.kronflow.graph;

import org.jspecify.annotations.NullMarked;
