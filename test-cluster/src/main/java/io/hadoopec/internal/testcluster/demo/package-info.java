/** The README's demo. */
@NullMarked
package io.hadoopec.internal.testcluster.demo;

import org.jspecify.annotations.NullMarked;
