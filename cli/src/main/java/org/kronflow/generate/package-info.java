/** Random families of problems, as the contents of problem files. */
@NullMarked
package org.kronflow.generate;

import org.jspecify.annotations.NullMarked;
