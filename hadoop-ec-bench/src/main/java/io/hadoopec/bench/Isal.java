package io.hadoopec.bench;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.apache.hadoop.io.erasurecode.rawcoder.util.RSUtil;
import org.jspecify.annotations.Nullable;

/**
 * The system's ISA-L, or the file that the property {@code bench.isal} names, behind Hadoop's coder
 * interface, at its best: a coder builds its tables and looks up its direct buffers' addresses on
 * the first call, and later calls are one call of {@code ec_encode_data}. So it is right only for a
 * workload, which repeats one call.
 */
final class Isal implements RawErasureCoderFactory {
  static final String NAME = "isa-l";

  /** Throws {@link UnsatisfiedLinkError} if ISA-L is not installed. */
  static NativeLibrary library() {
    return NativeLibrary.getInstance(System.getProperty("bench.isal", "isal"));
  }

  static String version() {
    NativeLibrary library = library();
    try {
      return library.getFunction("isal_get_version_str").invokeString(new Object[0], false);
    } catch (UnsatisfiedLinkError tooOldToTell) {
      return "before 2.32";
    }
  }

  @Override
  public String getCoderName() {
    return NAME;
  }

  @Override
  public String getCodecName() {
    return "rs";
  }

  @Override
  public RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new DummyRawEncoder(options) {
      private @Nullable Call call;

      @Override
      public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
        if (call == null) {
          int[] parity = IntStream.range(inputs.length, getNumAllUnits()).toArray();
          call = new Call(options, inputs, parity, outputs);
        }
        call.run();
      }
    };
  }

  @Override
  public RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return new DummyRawDecoder(options) {
      private @Nullable Call call;

      @Override
      public synchronized void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs) {
        if (call == null) {
          call = new Call(options, inputs, erased, outputs);
        }
        call.run();
      }
    };
  }

  private static final class Call {
    private final Function encodeData = library().getFunction("ec_encode_data");
    private final Object[] arguments;

    Call(ErasureCoderOptions options, ByteBuffer[] blocks, int[] wanted, ByteBuffer[] outputs) {
      int k = options.getNumDataUnits();
      int[] sources = IntStream.range(0, blocks.length).filter(i -> blocks[i] != null).toArray();
      byte[] matrix = matrix(k, options.getNumAllUnits(), sources, wanted);
      Memory tables = new Memory(32L * matrix.length);
      library()
          .getFunction("ec_init_tables")
          .invokeVoid(new Object[] {k, wanted.length, matrix, tables});
      ByteBuffer[] inputs =
          Arrays.stream(sources).mapToObj(i -> blocks[i]).toArray(ByteBuffer[]::new);
      arguments =
          new Object[] {
            outputs[0].remaining(),
            k,
            wanted.length,
            tables,
            Addresses.of(inputs),
            Addresses.of(outputs)
          };
    }

    /** The wanted rows of the generator matrix, times the inverse of the sources' rows. */
    private static byte[] matrix(int k, int n, int[] sources, int[] wanted) {
      byte[] generator = new byte[n * k];
      RSUtil.genCauchyMatrix(generator, n, k);
      byte[] sourceRows = new byte[k * k];
      for (int i = 0; i < k; i++) {
        System.arraycopy(generator, sources[i] * k, sourceRows, i * k, k);
      }
      byte[] inverse = new byte[k * k];
      GF256.gfInvertMatrix(sourceRows, inverse, k);
      byte[] matrix = new byte[wanted.length * k];
      for (int at = 0; at < matrix.length; at++) {
        for (int i = 0; i < k; i++) {
          matrix[at] ^= GF256.gfMul(generator[wanted[at / k] * k + i], inverse[i * k + at % k]);
        }
      }
      return matrix;
    }

    void run() {
      encodeData.invokeVoid(arguments);
    }
  }
}
