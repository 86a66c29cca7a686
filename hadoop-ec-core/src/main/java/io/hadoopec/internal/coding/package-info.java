/** What a policy means: how its cells are cut, what to read of them, and how to decode. */
@NullMarked
package io.hadoopec.internal.coding;

import org.jspecify.annotations.NullMarked;
