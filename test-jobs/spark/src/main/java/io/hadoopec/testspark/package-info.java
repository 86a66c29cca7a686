/** The Spark application of the job tests. */
@NullMarked
package io.hadoopec.testspark;

import org.jspecify.annotations.NullMarked;
