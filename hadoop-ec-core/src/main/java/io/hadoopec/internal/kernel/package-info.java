/** The one operation that touches data, its three implementations, and the choice between them. */
@NullMarked
package io.hadoopec.internal.kernel;

import org.jspecify.annotations.NullMarked;
