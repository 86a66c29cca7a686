package io.hadoopec.testcluster.commands;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.namenode.NameNode;

/** Runs a NameNode on loopback, from the directory that it is given, until its input ends. */
final class BareNameNode {
  private BareNameNode() {}

  public static void main(String[] arguments) {
    Configuration conf = new HdfsConfiguration();
    conf.set(DFSConfigKeys.FS_DEFAULT_NAME_KEY, "hdfs://127.0.0.1:0");
    conf.set(DFSConfigKeys.DFS_NAMENODE_HTTP_ADDRESS_KEY, "127.0.0.1:0");
    conf.set(DFSConfigKeys.DFS_NAMENODE_NAME_DIR_KEY, arguments[0]);
    try {
      int port = new NameNode(conf).getNameNodeAddress().getPort();
      System.out.println("Serving hdfs://127.0.0.1:" + port + "/");
      System.in.readAllBytes();
    } catch (IOException e) {
      System.out.println("Not started: " + e.getMessage());
    }
    System.exit(1);
  }
}
