package io.hadoopec.internal.coder;

import io.hadoopec.Codec;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.kernel.Kernels;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A codec whose code is bytewise and MDS, which is all that stock HDFS can use safely: it hands a
 * decoder any range of any k blocks, and does not say where the range lies.
 *
 * <p>Hadoop constructs every codec in every JVM that uses erasure coding, and one failure breaks
 * them all. So constructing one does no work, and needs neither the kernel nor an HDFS class.
 */
public abstract class BytewiseCodec implements Codec {
  /** The cell size of the ready-made policies. */
  protected static final int DEFAULT_CELL_SIZE = 1 << 20;

  private static final byte UNASSIGNED_POLICY_ID = -1;

  private final String name;
  private final ShapeRange shapes;

  /** One instance for each shape, so that all its coders share plans. */
  private final Map<Integer, Code> codes = new ConcurrentHashMap<>();

  protected BytewiseCodec(String name, ShapeRange shapes) {
    this.name = name;
    this.shapes = shapes;
  }

  /** Builds the code for a shape within the range. */
  protected abstract Code code(int k, int m);

  /** The schema options that this codec's policies carry. */
  protected Map<String, String> options(int k, int m) {
    return Map.of();
  }

  /**
   * The code that seals this codec's block groups, or null if there is none. It works on single
   * bytes, its global parity is outside the stripe, and its row parity is this codec's.
   *
   * @param options has every key of {@link #options}
   * @throws IllegalArgumentException naming an option that is malformed or out of range
   */
  protected @Nullable SectorCode sealCode(int k, int m, Map<String, String> options) {
    return null;
  }

  @Override
  public final String getCodecName() {
    return name;
  }

  @Override
  public final String getCoderName() {
    return name + "_hadoopec";
  }

  @Override
  public final RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new Encoder(options, usableCode(options));
  }

  @Override
  public final RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return new Decoder(options, usableCode(options));
  }

  private Code usableCode(ErasureCoderOptions options) {
    int k = options.getNumDataUnits();
    int m = options.getNumParityUnits();
    try {
      shapes.check(name, k, m);
      Kernels.get();
      return codes.computeIfAbsent(k * ShapeRange.MAX_BLOCKS + m, unused -> code(k, m));
    } catch (RuntimeException | LinkageError e) {
      // Hadoop logs this at DEBUG only, and then throws an exception without the cause.
      LoggerFactory.getLogger(BytewiseCodec.class)
          .error("Cannot create the coder {}: {}", getCoderName(), e.toString());
      throw e;
    }
  }

  @Override
  public final ErasureCodingPolicy policy(int k, int m, int cellSize) {
    shapes.check(name, k, m);
    // Hadoop's own naming uses the default locale, and in Turkish makes another letter of the i.
    String policyName =
        name.toUpperCase(Locale.ROOT) + "-" + k + "-" + m + "-" + cellSize / 1024 + "k";
    ECSchema schema = new ECSchema(name, k, m, new TreeMap<>(options(k, m)));
    return new ErasureCodingPolicy(policyName, schema, cellSize, UNASSIGNED_POLICY_ID);
  }
}
