package io.hadoopec.internal.seal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.hadoopec.internal.group.BlockGroup;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** The global parity of one block group, in a file of its own. docs/formats.md has the layout. */
public final class Seal {
  private static final byte[] MAGIC = "HECSEAL".getBytes(US_ASCII);
  private static final int HEADER_BYTES = MAGIC.length + 1 + SealCipher.TAG_BYTES;

  /** Reads a range of the seal's file, or throws {@link EOFException}. */
  @FunctionalInterface
  interface Source {
    void readFully(long offset, byte[] bytes) throws IOException;
  }

  private final Source source;
  private final SealKey key;
  private final BlockGroup group;
  private final SealCipher cipher;
  private final SealSpec spec;

  /** Opens a seal, once its header has shown that it belongs to this key and this group. */
  Seal(Source source, SealKey key, BlockGroup group) throws IOException {
    this.source = source;
    this.key = key;
    this.group = group;
    cipher = new SealCipher(key, group);
    byte[] header = read(source, 0, HEADER_BYTES);
    if (!Arrays.equals(header, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw new BadSealException("it does not start as a seal does");
    }
    if (header[MAGIC.length] != SealKey.VERSION) {
      throw BadSealException.ofVersion("it", Byte.toUnsignedInt(header[MAGIC.length]));
    }
    cipher.decrypt(0, Arrays.copyOfRange(header, MAGIC.length + 1, HEADER_BYTES));
    try {
      spec = SealSpec.parse(group.policy(), key.options());
    } catch (IllegalArgumentException e) {
      throw new BadSealException("its options are not usable: " + e.getMessage());
    }
  }

  private static byte[] read(Source source, long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    try {
      source.readFully(offset, bytes);
    } catch (EOFException e) {
      throw new BadSealException("it ends early");
    }
    return bytes;
  }

  public SealKey key() {
    return key;
  }

  public SealSpec spec() {
    return spec;
  }

  /** The s global parity symbols of the band that starts at this block offset, end to end. */
  public byte[] parity(long bandStart) throws IOException {
    int band = Math.toIntExact(bandStart / spec.bandBytes());
    long offset = HEADER_BYTES + (long) band * recordBytes(0);
    return cipher.decrypt(band + 1, read(source, offset, recordBytes(bandStart)));
  }

  private int recordBytes(long bandStart) {
    return spec.code().s() * spec.rowBytes(bandStart, group.span()) + SealCipher.TAG_BYTES;
  }

  /** Writes a seal, band by band. */
  public static final class Writer implements Closeable {
    private final OutputStream out;
    private final SealCipher cipher;
    private int records;

    Writer(OutputStream out, SealKey key, BlockGroup group) throws IOException {
      this.out = out;
      cipher = new SealCipher(key, group);
      out.write(MAGIC);
      out.write(SealKey.VERSION);
      out.write(cipher.encrypt(records++, new byte[0]));
    }

    public void add(byte[] parity) throws IOException {
      out.write(cipher.encrypt(records++, parity));
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }
}
