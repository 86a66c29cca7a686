package io.hadoopec.internal.operation;

import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** What a command does to each file, here or in the tasks of a job. Doing it twice does no harm. */
public interface FileOperation {
  Result apply(HdfsCluster cluster, StripedFile file) throws IOException;

  /** Whether it changes the cluster, which takes the superuser. */
  boolean writes();

  /** Whether it writes blocks, which takes block keys and a staging directory. */
  default boolean repairs() {
    return false;
  }

  /** How much of an erasure-coded file it may have to read, as far as a listing tells. */
  default long bytesOf(HdfsFileStatus file) {
    return file.getLen();
  }
}
