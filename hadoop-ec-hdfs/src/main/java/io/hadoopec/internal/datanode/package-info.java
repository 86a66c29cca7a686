/** The service's side in a DataNode: who may call it, and what it does with the node's disks. */
@NullMarked
package io.hadoopec.internal.datanode;

import org.jspecify.annotations.NullMarked;
