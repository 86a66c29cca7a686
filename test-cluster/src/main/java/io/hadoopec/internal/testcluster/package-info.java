/** A cluster in this JVM, and ways to run commands on it and to damage it. */
@NullMarked
package io.hadoopec.internal.testcluster;

import org.jspecify.annotations.NullMarked;
