package io.hadoopec.internal.coder;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.search.ReadPlanner;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/**
 * A codec that cuts each cell into r rows, so that a repair can skip some. Row b is the {@link
 * #rowBytes} bytes from b times that many. The rest of the cell is its tail, in which parity block
 * j is the sum over i of (2^j)^i·d[i] in GF(2^8). That is MDS for m up to 3.
 *
 * <p>Hadoop's writer hands the raw encoder whole cells. The raw decoder is never told where its
 * range lies, so it uses only the first parity block, P, which is the XOR of the data everywhere.
 */
public abstract class RowCodec extends AbstractCodec {
  /** HDFS has a checksum for this many bytes, and reads no fewer. */
  public static final int ALIGNMENT = 512;

  private final Map<Integer, RowCoder> coders = new ConcurrentHashMap<>();

  protected RowCodec(String name, ShapeRange shapes) {
    super(name, shapes);
  }

  /** The length of a row in a stripe whose first cell has this length. It may be 0. */
  public static int rowBytes(int cellLength, int rows) {
    return cellLength / rows / ALIGNMENT * ALIGNMENT;
  }

  /** Builds the rows' code, with its planner. The code is MDS, and its P is the XOR of the data. */
  protected abstract ReadPlanner planner(int k, int m);

  @Override
  protected final Code code(int k, int m) {
    return Code.ofParities(
        new Geometry(k, m, 1, Field.GF256), (j, row, i, dataRow) -> Field.GF256.powerOfTwo(j * i));
  }

  @Override
  public final Optional<StripeCoder> rowwise(int k, int m) {
    return Optional.of(rowCoder(usableCode(k, m)));
  }

  private RowCoder rowCoder(Code tail) {
    int k = tail.geometry().k();
    int m = tail.geometry().m();
    return coders.computeIfAbsent(
        k * ShapeRange.MAX_BLOCKS + m, unused -> new RowCoder(planner(k, m), tail));
  }

  @Override
  public final RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new RowEncoder(options, rowCoder(usableCode(options)));
  }

  @Override
  public final RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    int k = options.getNumDataUnits();
    return new Decoder(
        options,
        usableCode(options),
        (sources, wanted) -> {
          if (wanted != 0 && (sources | wanted) >> (k + 1) != 0) {
            throw beyondP(sources, wanted);
          }
        });
  }

  private UndecodableException beyondP(int sources, int wanted) {
    return new UndecodableException(
        "Hadoop alone cannot decode the blocks "
            + BitSet.valueOf(new long[] {wanted})
            + " from "
            + BitSet.valueOf(new long[] {sources})
            + " with the codec "
            + getCodecName()
            + ", because it does not say which rows it has read. Nothing is lost. On clients, set"
            + " fs.hdfs.impl = io.hadoopec.hdfs.HadoopEcFileSystem. On DataNodes, set"
            + " dfs.datanode.plugins = io.hadoopec.hdfs.HadoopEcDataNodePlugin.");
  }
}
