package io.hadoopec.internal.convert;

import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.UserGroupInformation;

/** Who converts. */
record User(String name, boolean isSuperuser) {
  static User of(HdfsCluster cluster) throws IOException {
    return new User(
        UserGroupInformation.getCurrentUser().getShortUserName(), cluster.isSuperuser());
  }

  boolean owns(HdfsFileStatus status) {
    return status.getOwner().equals(name);
  }

  boolean controls(HdfsFileStatus status) {
    return isSuperuser || owns(status);
  }
}
