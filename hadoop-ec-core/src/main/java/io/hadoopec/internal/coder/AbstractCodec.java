package io.hadoopec.internal.coder;

import io.hadoopec.Codec;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.kernel.Kernels;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What every codec has: a name, a range of shapes, policies, and a bytewise MDS code. That is the
 * whole code of a {@link BytewiseCodec}, and the code of a cell's tail in a {@link RowCodec}.
 *
 * <p>Hadoop constructs every codec in every JVM that uses erasure coding, and one failure breaks
 * them all. So constructing one does no work, and needs neither the kernel nor an HDFS class.
 */
public abstract class AbstractCodec implements Codec {
  /** The cell size of the ready-made policies. */
  protected static final int DEFAULT_CELL_SIZE = 1 << 20;

  private static final byte UNASSIGNED_POLICY_ID = -1;

  private final String name;
  private final ShapeRange shapes;

  /** One instance for each shape, so that all its coders share plans. */
  private final Map<Integer, Code> codes = new ConcurrentHashMap<>();

  AbstractCodec(String name, ShapeRange shapes) {
    this.name = name;
    this.shapes = shapes;
  }

  /** Builds the bytewise code for a shape within the range. */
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

  /** The bytewise code, with one row: its symbols are blocks. */
  public final StripeCoder bytewise(int k, int m) {
    return new BlockCoder(usableCode(k, m));
  }

  /** The code of a cell's rows. Empty if cells are not cut into rows. */
  public abstract Optional<StripeCoder> rowwise(int k, int m);

  final Code usableCode(ErasureCoderOptions options) {
    return usableCode(options.getNumDataUnits(), options.getNumParityUnits());
  }

  /** The bytewise code, once the shape and the kernel have passed their checks. */
  final Code usableCode(int k, int m) {
    try {
      shapes.check(name, k, m);
      Kernels.get();
      return codes.computeIfAbsent(k * ShapeRange.MAX_BLOCKS + m, unused -> code(k, m));
    } catch (RuntimeException | LinkageError e) {
      // Hadoop logs this at DEBUG only, and then throws an exception without the cause.
      LoggerFactory.getLogger(AbstractCodec.class)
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
