/** YAML and JSON, with the place of every value. */
@NullMarked
package org.kronflow.io.tree;

import org.jspecify.annotations.NullMarked;
