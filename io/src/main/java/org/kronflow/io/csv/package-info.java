/** Tables and labels as spreadsheets save them. */
@NullMarked
package org.kronflow.io.csv;

import org.jspecify.annotations.NullMarked;
