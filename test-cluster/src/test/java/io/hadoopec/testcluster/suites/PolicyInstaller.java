package io.hadoopec.testcluster.suites;

import io.hadoopec.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.apache.hadoop.util.ServicePlugin;

/**
 * Hadoop's suites expect their policy to exist as soon as their cluster does. As a DataNode plugin,
 * this runs at that moment, and adds the policy through the NameNode's RPC, as an operator would.
 */
public final class PolicyInstaller implements ServicePlugin {
  private static volatile ErasureCodingPolicy policy;

  /**
   * Installs the codec's policy in every cluster that this JVM starts, and returns it with its id.
   */
  static ErasureCodingPolicy use(Codec codec) {
    ErasureCodingPolicy shipped = codec.policies().get(0);
    policy =
        new ErasureCodingPolicy(
            shipped.getSchema(),
            shipped.getCellSize(),
            ErasureCodeConstants.USER_DEFINED_POLICY_START_ID);
    HdfsConfiguration.init();
    Configuration.addDefaultResource("suites-site.xml");
    return policy;
  }

  @Override
  public void start(Object dataNode) {
    Configuration conf = ((DataNode) dataNode).getConf();
    try (DFSClient client = new DFSClient(FileSystem.getDefaultUri(conf), conf)) {
      if (Stream.of(client.getErasureCodingPolicies())
          .noneMatch(known -> known.getPolicy().equals(policy))) {
        client.addErasureCodingPolicies(new ErasureCodingPolicy[] {policy});
        client.enableErasureCodingPolicy(policy.getName());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void stop() {}

  @Override
  public void close() {}
}
