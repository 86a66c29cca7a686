package io.hadoopec.internal.kernel;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A matrix whose entries are linear maps of one byte, that is, 8x8 bit matrices. Multiplication in
 * GF(2^8), a 2x2 matrix over GF(2^4) and any XOR of bits are all such maps. Immutable.
 */
public final class ByteMatrix {
  /** Defines the entries by what they do to single bits. */
  @FunctionalInterface
  public interface Definition {
    /** The byte that this bit of an input adds to an output. Bit 0 is the least significant. */
    int image(int output, int input, int bit);
  }

  private static final long IDENTITY = 0x8040201008040201L;

  private final int outputs;
  private final int inputs;

  /** About what the scalar and the vector kernel's tables take for one entry. */
  private static final int TABLE_BYTES = 400;

  /** By output and then input. Byte b of an entry is the image of bit b. */
  private final long[] entries;

  public ByteMatrix(int outputs, int inputs, Definition definition) {
    if (outputs < 0 || inputs < 1) {
      throw new IllegalArgumentException(
          "A matrix cannot have " + outputs + " outputs and " + inputs + " inputs");
    }
    this.outputs = outputs;
    this.inputs = inputs;
    entries = new long[outputs * inputs];
    for (int output = 0; output < outputs; output++) {
      for (int input = 0; input < inputs; input++) {
        for (int bit = 0; bit < Byte.SIZE; bit++) {
          long image = definition.image(output, input, bit) & 0xFF;
          entries[output * inputs + input] |= image << (Byte.SIZE * bit);
        }
      }
    }
  }

  public int outputs() {
    return outputs;
  }

  public int inputs() {
    return inputs;
  }

  /** An estimate of the memory that its routine holds. */
  public long tableBytes() {
    return TABLE_BYTES * (outputs + 2L) * inputs;
  }

  /** Byte b of the result is the image of bit b. */
  long entry(int output, int input) {
    return entries[output * inputs + input];
  }

  /** What one entry makes of a byte. */
  public int apply(int output, int input, int value) {
    long entry = entry(output, input);
    long sum = 0;
    for (int bits = value & 0xFF; bits != 0; bits &= bits - 1) {
      sum ^= entry >>> (Byte.SIZE * Integer.numberOfTrailingZeros(bits));
    }
    return (int) sum & 0xFF;
  }

  /** Whether there is one output, the XOR of all inputs, so that nothing needs looking up. */
  boolean isPlainXor() {
    for (long entry : entries) {
      if (entry != IDENTITY) {
        return false;
      }
    }
    return outputs == 1;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ByteMatrix that
        && inputs == that.inputs
        && Arrays.equals(entries, that.entries);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(entries);
  }
}
