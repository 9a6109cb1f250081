/** One class for each family of problems: how it is judged and scored, and which methods serve it. It may use {@code verdict} and the packages below that. */
@NullMarked
package org.kronflow.family;

import org.jspecify.annotations.NullMarked;
