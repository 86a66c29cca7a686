/** The checks of a JVM, a cluster and a policy file. */
@NullMarked
package io.hadoopec.internal.doctor;

import org.jspecify.annotations.NullMarked;
