package io.hadoopec.bench;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.jspecify.annotations.Nullable;

/**
 * The system's Jerasure coding Liber8tion behind Hadoop's coder interface, with its smart schedules
 * made in advance. A packet is an eighth of a cell, which was the fastest size from 512 bytes up.
 * Like {@link Isal}, it is right only for a workload that repeats one call.
 */
final class Jerasure implements RawErasureCoderFactory {
  static final String NAME = "jerasure";

  private static final int M = 2;
  private static final int W = 8;
  private static final int SMART = 1;

  /** Throws {@link UnsatisfiedLinkError} if Jerasure is not installed. */
  static NativeLibrary library() {
    return NativeLibrary.getInstance("Jerasure");
  }

  @Override
  public String getCoderName() {
    return NAME;
  }

  @Override
  public String getCodecName() {
    return "liber8tion";
  }

  private static Pointer make(String function, Object... arguments) {
    return library().getFunction(function).invokePointer(arguments);
  }

  @Override
  public RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    int k = options.getNumDataUnits();
    Pointer matrix = make("liber8tion_coding_bitmatrix", k);
    Pointer schedule = make("jerasure_smart_bitmatrix_to_schedule", k, M, W, matrix);
    Function encode = library().getFunction("jerasure_schedule_encode");
    return new DummyRawEncoder(options) {
      private Object @Nullable [] arguments;

      @Override
      public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
        if (arguments == null) {
          Pointer data = Addresses.of(inputs);
          Pointer parity = Addresses.of(outputs);
          int size = outputs[0].remaining();
          arguments = new Object[] {k, M, W, schedule, data, parity, size, size / W};
        }
        encode.invokeVoid(arguments);
      }
    };
  }

  @Override
  public RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    int k = options.getNumDataUnits();
    Pointer matrix = make("liber8tion_coding_bitmatrix", k);
    Pointer schedules = make("jerasure_generate_schedule_cache", k, M, W, matrix, SMART);
    Function decode = library().getFunction("jerasure_schedule_decode_cache");
    return new DummyRawDecoder(options) {
      private Object @Nullable [] arguments;

      @Override
      public synchronized void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs) {
        if (arguments == null) {
          ByteBuffer[] blocks = inputs.clone();
          Memory erasures = new Memory((erased.length + 1L) * Integer.BYTES);
          for (int j = 0; j < erased.length; j++) {
            blocks[erased[j]] = outputs[j];
            erasures.setInt((long) j * Integer.BYTES, erased[j]);
          }
          erasures.setInt((long) erased.length * Integer.BYTES, -1);
          Pointer data = Addresses.of(Arrays.copyOf(blocks, k));
          Pointer parity = Addresses.of(Arrays.copyOfRange(blocks, k, k + M));
          int size = outputs[0].remaining();
          arguments = new Object[] {k, M, W, schedules, erasures, data, parity, size, size / W};
        }
        decode.invokeInt(arguments);
      }
    };
  }
}
