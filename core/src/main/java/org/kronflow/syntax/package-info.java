/** Text to trees. Nothing after it looks at a formula's text. */
@NullMarked
package org.kronflow.syntax;

import org.jspecify.annotations.NullMarked;
