package io.hadoopec.internal.kernel;

/**
 * How a loop turns input bytes into table indexes. A linear map is the XOR of what it does to any
 * division of the bits, so the indexes can be as wide as one shuffle instruction allows.
 *
 * <p>The low bits of each input are one index. The high bits of a <em>team</em> of neighbouring
 * inputs are packed into one more, the team's first input lowest. With six bits, the inputs a, b
 * and c need four lookups, where nibbles need six:
 *
 * <pre>
 * a5..a0    b5..b0    c5..c0    c7 c6 b7 b6 a7 a6
 * </pre>
 */
enum Indexing {
  /** No lookups: the inputs are only XORed. */
  NONE(0),
  /** Tables of 16 bytes, for any vector. */
  FOUR_BITS(4),
  /** Tables of 64 bytes, for vectors of 512 bits. */
  SIX_BITS(6);

  private final int bits;

  Indexing(int bits) {
    this.bits = bits;
  }

  /** The widest indexes whose tables fit in a vector. */
  static Indexing widest(int vectorBytes) {
    return vectorBytes >= SIX_BITS.tableLength() ? SIX_BITS : FOUR_BITS;
  }

  int bits() {
    return bits;
  }

  /** The entries in a table. */
  int tableLength() {
    return 1 << bits;
  }

  /** The bits of an input that its own index leaves over. */
  int highBits() {
    return Byte.SIZE - bits;
  }

  int teamSize() {
    return bits / highBits();
  }

  /** Those of the low bits come first, by input, and then those of the teams. */
  int indexes(int inputs) {
    return this == NONE ? 0 : inputs + (inputs + teamSize() - 1) / teamSize();
  }

  /** The bits of this input that are set, as far as this index, with this value, tells. */
  int inputBits(int inputs, int input, int index, int value) {
    if (index < inputs) {
      return index == input ? value : 0;
    }
    int team = index - inputs;
    if (input / teamSize() != team) {
      return 0;
    }
    int teamEnd = Math.min(inputs, (team + 1) * teamSize());
    return (value << (highBits() * (teamEnd - input))) & 0xFF & -tableLength();
  }
}
