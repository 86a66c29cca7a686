/** The SD (sector-disk) code of Plank, Blaum and Hafner. */
@NullMarked
package io.hadoopec.sd;

import org.jspecify.annotations.NullMarked;
