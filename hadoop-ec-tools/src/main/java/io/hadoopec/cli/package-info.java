/** The command line. */
@NullMarked
package io.hadoopec.cli;

import org.jspecify.annotations.NullMarked;
