/** What a caller implements, and is given, to add a method of their own. It may use {@code problem} and the packages below that. */
@NullMarked
package org.kronflow.algorithm;

import org.jspecify.annotations.NullMarked;
