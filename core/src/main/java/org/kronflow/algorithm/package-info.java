/** What a caller implements, and is given, to add a method of their own. */
@NullMarked
package org.kronflow.algorithm;

import org.jspecify.annotations.NullMarked;
