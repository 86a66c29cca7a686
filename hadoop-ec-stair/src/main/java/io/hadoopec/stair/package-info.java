/** The STAIR code of Li and Lee. */
@NullMarked
package io.hadoopec.stair;

import org.jspecify.annotations.NullMarked;
