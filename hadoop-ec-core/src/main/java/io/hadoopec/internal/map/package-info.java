/** Linear maps that the node with a block applies, so that only their result has to travel. */
@NullMarked
package io.hadoopec.internal.map;

import org.jspecify.annotations.NullMarked;
