/** JMH suites. Each combination of parameters gets a fresh JVM, so a suite can choose the kernel in its set-up. */
@NullMarked
package org.kronflow.bench.jmh;

import org.jspecify.annotations.NullMarked;
