/** The search for the fewest symbols that decode some others. */
@NullMarked
package io.hadoopec.internal.search;

import org.jspecify.annotations.NullMarked;
