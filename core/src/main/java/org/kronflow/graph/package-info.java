/** Who hears whom: graphs, their generators and their spectra. */
@NullMarked
package org.kronflow.graph;

import org.jspecify.annotations.NullMarked;
