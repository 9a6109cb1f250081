/** Self-contained HTML reports with inline SVG. */
@NullMarked
package org.kronflow.report;

import org.jspecify.annotations.NullMarked;
