package io.hadoopec.internal.seal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/**
 * The key of one sealing, as it is kept in an xattr of the file. HDFS gives that to the file's
 * readers alone. The file's writers can change it, so nothing in it counts until a seal opens with
 * it, and nothing is ever encrypted under a key that was read back.
 *
 * @param id sorts by age, and names the xattr and the seals
 * @param fileId tells a key that was copied from another file
 * @param sealedUpTo every group that starts below this file offset had a seal at the time
 * @param options the text of a {@link SealSpec}
 */
public record SealKey(String id, SecretKey secret, long fileId, long sealedUpTo, String options) {
  /** How the name of every xattr of ours starts. */
  public static final String OUR_XATTRS = "user.hadoop-ec.";

  public static final String XATTR_PREFIX = OUR_XATTRS + "seal.";
  static final String ID_PATTERN = "[0-9a-f]{24}";
  static final byte VERSION = 1;

  private static final int SECRET_BYTES = 32;
  private static final int FIXED_BYTES = 1 + SECRET_BYTES + 2 * Long.BYTES;
  private static final int MAX_OPTION_BYTES = 256;
  private static final int TIME_DIGITS = 12;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** A new key that sorts after {@code notBefore}, even if this machine's clock is behind. */
  public static SealKey fresh(long fileId, SealSpec spec, long notBefore) {
    byte[] secret = new byte[SECRET_BYTES];
    RANDOM.nextBytes(secret);
    long millis = Math.max(System.currentTimeMillis(), notBefore + 1);
    String id =
        HexFormat.of().toHexDigits(millis, TIME_DIGITS)
            + HexFormat.of().toHexDigits(RANDOM.nextLong(), TIME_DIGITS);
    return new SealKey(id, new SecretKeySpec(secret, "AES"), fileId, 0, spec.toString());
  }

  /** Empty if the value is not a key of this version. */
  static Optional<SealKey> parse(String id, byte[] value) {
    if (!id.matches(ID_PATTERN)
        || value.length < FIXED_BYTES
        || value.length > FIXED_BYTES + MAX_OPTION_BYTES
        || value[0] != VERSION) {
      return Optional.empty();
    }
    ByteBuffer numbers = ByteBuffer.wrap(value).position(1 + SECRET_BYTES);
    return Optional.of(
        new SealKey(
            id,
            new SecretKeySpec(value, 1, SECRET_BYTES, "AES"),
            numbers.getLong(),
            numbers.getLong(),
            new String(value, FIXED_BYTES, value.length - FIXED_BYTES, US_ASCII)));
  }

  /** The later version that a value is in, if any. A first byte above 127 is no version. */
  static OptionalInt laterVersion(byte[] value) {
    return value.length > 0 && value[0] > VERSION ? OptionalInt.of(value[0]) : OptionalInt.empty();
  }

  byte[] toBytes() {
    byte[] text = options.getBytes(US_ASCII);
    return ByteBuffer.allocate(FIXED_BYTES + text.length)
        .put(VERSION)
        .put(secret.getEncoded())
        .putLong(fileId)
        .putLong(sealedUpTo)
        .put(text)
        .array();
  }

  public long createdMillis() {
    return HexFormat.fromHexDigitsToLong(id, 0, TIME_DIGITS);
  }

  public SealKey withSealedUpTo(long offset) {
    return new SealKey(id, secret, fileId, offset, options);
  }

  /** Leaves the secret out. */
  @Override
  public String toString() {
    return id;
  }
}
