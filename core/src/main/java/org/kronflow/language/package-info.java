/** The language in which methods are stated: its checked form, its operators, and their lowering to signals. It may use {@code integrate} and the packages below that. */
@NullMarked
package org.kronflow.language;

import org.jspecify.annotations.NullMarked;
