package io.hadoopec;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;

/**
 * An erasure code under the name that HDFS knows it by. Hadoop finds each codec as a service, and
 * asks it for raw encoders and decoders. Codecs and their coders are safe for concurrent calls.
 *
 * <p>The raw coders follow Hadoop's RS coder: inputs end at their limits, outputs keep their
 * positions, and every output byte is overwritten. They prefer heap buffers. They differ in this:
 *
 * <ul>
 *   <li>More than m missing blocks give an {@code IOException} that names them.
 *   <li>They accept read-only heap inputs, and a mix of heap and direct buffers.
 *   <li>They clear an {@code ECChunk} that is flagged all zero before they encode it.
 *   <li>They do not read an erased block that has a buffer, except as a DataNode's surplus target.
 *   <li>A row codec's encoder takes each call as one stripe, so it must be given whole cells. Its
 *       decoder throws an {@code IOException} unless all sources and outputs are data blocks or
 *       bytewise parity.
 * </ul>
 *
 * <p>Implementations outside hadoop-ec are not supported: this interface may gain methods.
 */
public interface Codec extends RawErasureCoderFactory {
  /**
   * Returns the codec that policies know by this name, such as {@code sd} or {@code
   * rotated-rs-rows}.
   *
   * @throws IllegalArgumentException with the names on the class path, if it is not among them
   */
  @SuppressWarnings("PatternMatchingInstanceof") // For Java 8.
  static Codec named(String name) {
    CodecRegistry registry = CodecRegistry.getInstance();
    SortedMap<String, Codec> ours = new TreeMap<>();
    for (String registered : registry.getCodecNames()) {
      for (RawErasureCoderFactory factory : registry.getCoders(registered)) {
        if (factory instanceof Codec) {
          ours.put(registered, (Codec) factory);
        }
      }
    }
    Codec codec = ours.get(name);
    if (codec == null) {
      throw new IllegalArgumentException(
          "hadoop-ec has no codec " + name + ". It has " + ours.keySet() + ".");
    }
    return codec;
  }

  /**
   * Returns the ready-made policies: those in {@code conf/ec-policies.xml}, or Hadoop's built-in
   * ones for {@code rs} and {@code xor}.
   */
  List<ErasureCodingPolicy> policies();

  /**
   * Returns a policy of another shape, for {@code DistributedFileSystem.addErasureCodingPolicies}.
   *
   * @param k the data blocks in a block group
   * @param m the parity blocks
   * @param cellSize in bytes, a multiple of 1024. It must divide the block size of every file that
   *     uses the policy.
   * @throws IllegalArgumentException with the allowed range, if the code cannot protect this shape
   */
  ErasureCodingPolicy policy(int k, int m, int cellSize);
}
