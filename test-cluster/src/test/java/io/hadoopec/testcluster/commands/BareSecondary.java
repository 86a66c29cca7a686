package io.hadoopec.testcluster.commands;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.namenode.SecondaryNameNode;

/** Has a SecondaryNameNode make one checkpoint, and serves its web pages until its input ends. */
final class BareSecondary {
  private BareSecondary() {}

  /** Takes the NameNode's URI, the address of its web server, and a directory. */
  public static void main(String[] arguments) throws IOException {
    Configuration conf = new HdfsConfiguration();
    conf.set(DFSConfigKeys.FS_DEFAULT_NAME_KEY, arguments[0]);
    conf.set(DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY, arguments[1]);
    conf.set(DFSConfigKeys.DFS_NAMENODE_SECONDARY_HTTP_ADDRESS_KEY, "127.0.0.1:0");
    conf.set(DFSConfigKeys.DFS_NAMENODE_CHECKPOINT_DIR_KEY, arguments[2]);
    SecondaryNameNode secondary = new SecondaryNameNode(conf);
    secondary.startInfoServer();
    try {
      secondary.doCheckpoint();
      System.out.println("Checkpoint made");
    } catch (IOException e) {
      System.out.println("No checkpoint: " + e.getMessage());
    }
    System.out.println(
        "Serving " + conf.get(DFSConfigKeys.DFS_NAMENODE_SECONDARY_HTTP_ADDRESS_KEY) + "/");
    System.in.readAllBytes();
    System.exit(0);
  }
}
