/** Striped files and their block groups, as the NameNode describes them. */
@NullMarked
package io.hadoopec.internal.group;

import org.jspecify.annotations.NullMarked;
