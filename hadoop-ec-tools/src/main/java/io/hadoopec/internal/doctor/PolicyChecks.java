package io.hadoopec.internal.doctor;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.seal.SealSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.CodecUtil;

/** What is wrong with a policy in itself, be it in a file or on a cluster. HDFS checks little. */
final class PolicyChecks {
  private PolicyChecks() {}

  static List<Check> faults(String topic, ErasureCodingPolicy policy, Configuration conf) {
    List<Check> faults = new ArrayList<>();
    String codec = policy.getCodecName();
    String name = policy.getName() + ": ";
    if (!CodecUtil.hasCodec(codec)) {
      String lower = codec.toLowerCase(Locale.ROOT);
      faults.add(
          Check.fault(
              topic,
              name + "there is no codec \"" + codec + "\"",
              CodecUtil.hasCodec(lower)
                  ? "Write it in lower case: " + lower + "."
                  : "Use one of "
                      + new TreeSet<>(CodecRegistry.getInstance().getCodecNames())
                      + "."));
    } else if (Codecs.find(codec).isPresent()) {
      try {
        checkCode(policy);
      } catch (IllegalArgumentException e) {
        faults.add(
            Check.fault(
                topic,
                name + e.getMessage(),
                "Correct the schema. HDFS never changes a policy that it has: docs/policies.md has the ranges."));
      }
    }
    long blockSize =
        conf.getLongBytes(
            HdfsClientConfigKeys.DFS_BLOCK_SIZE_KEY, HdfsClientConfigKeys.DFS_BLOCK_SIZE_DEFAULT);
    if (blockSize % policy.getCellSize() != 0) {
      faults.add(
          Check.fault(
              topic,
              name
                  + "the cell size does not divide dfs.blocksize, "
                  + blockSize
                  + ", so Hadoop's writer would hang",
              "Use a cell size that does, such as 1048576."));
    }
    return faults;
  }

  private static void checkCode(ErasureCodingPolicy policy) {
    String codec = policy.getCodecName();
    int k = policy.getNumDataUnits();
    int m = policy.getNumParityUnits();
    Codecs.get(codec).policy(k, m, policy.getCellSize());
    Map<String, String> options = SealSpec.optionsOf(policy);
    if (Codecs.sealCode(codec).isPresent()) {
      SealSpec.of(policy, null);
    } else if (!options.isEmpty()) {
      throw new IllegalArgumentException(
          "The option "
              + new TreeSet<>(options.keySet()).first()
              + " is unknown. "
              + codec
              + " has none");
    }
  }
}
