/** What to compute for one pattern of losses. */
@NullMarked
package io.hadoopec.internal.plan;

import org.jspecify.annotations.NullMarked;
