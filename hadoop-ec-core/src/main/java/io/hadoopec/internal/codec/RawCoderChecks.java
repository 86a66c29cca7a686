package io.hadoopec.internal.codec;

import java.nio.ByteBuffer;
import java.util.function.ToIntFunction;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.jspecify.annotations.Nullable;

/** Checks a raw coder's arguments, before anything is written. */
final class RawCoderChecks {
  private RawCoderChecks() {}

  static void count(String what, int actual, int expected) {
    if (actual != expected) {
      throw new HadoopIllegalArgumentException(
          "Expected " + expected + " " + what + ", but got " + actual);
    }
  }

  static void noneNull(String what, @Nullable Object[] buffers) {
    for (int i = 0; i < buffers.length; i++) {
      if (buffers[i] == null) {
        throw new HadoopIllegalArgumentException("The " + what + " buffer " + i + " is null");
      }
    }
  }

  /** Returns the length that all buffers have. */
  static int commonLength(byte[] @Nullable [] inputs, byte[][] outputs) {
    return commonLength(inputs, outputs, array -> array.length);
  }

  /** Returns the bytes that remain in each buffer. */
  static int commonLength(@Nullable ByteBuffer[] inputs, ByteBuffer[] outputs) {
    int length = commonLength(inputs, outputs, ByteBuffer::remaining);
    for (int j = 0; j < outputs.length; j++) {
      if (outputs[j].isReadOnly()) {
        throw new HadoopIllegalArgumentException("The output buffer " + j + " is read-only");
      }
    }
    return length;
  }

  private static <T> int commonLength(@Nullable T[] inputs, T[] outputs, ToIntFunction<T> length) {
    noneNull("output", outputs);
    return agree("output", outputs, length, agree("input", inputs, length, -1));
  }

  private static <T> int agree(
      String what, @Nullable T[] buffers, ToIntFunction<T> lengthOf, int soFar) {
    int expected = soFar;
    for (int i = 0; i < buffers.length; i++) {
      T buffer = buffers[i];
      if (buffer == null) {
        continue;
      }
      int length = lengthOf.applyAsInt(buffer);
      if (expected >= 0 && length != expected) {
        throw new HadoopIllegalArgumentException(
            "The " + what + " buffer " + i + " has " + length + " bytes, but others " + expected);
      }
      expected = length;
    }
    return expected;
  }
}
