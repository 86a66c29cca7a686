/** Rewrites files in place under another policy, and says beforehand what that would save. */
@NullMarked
package io.hadoopec.internal.convert;

import org.jspecify.annotations.NullMarked;
