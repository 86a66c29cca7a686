/** A DataNode's WebHDFS, served through our client. */
@NullMarked
package io.hadoopec.internal.webhdfs;

import org.jspecify.annotations.NullMarked;
