/** What every codec of hadoop-ec offers to Java programs. */
@NullMarked
package io.hadoopec;

import org.jspecify.annotations.NullMarked;
