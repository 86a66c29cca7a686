package io.hadoopec.internal.testcluster;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A stream that keeps only the SHA-256 of what is written to it. */
public final class Sha256 extends DigestOutputStream {
  public Sha256() {
    super(OutputStream.nullOutputStream(), newDigest());
  }

  public static String of(Path file) throws IOException {
    try (Sha256 sum = new Sha256()) {
      Files.copy(file, sum);
      return sum.hex();
    }
  }

  public String hex() {
    return HexFormat.of().formatHex(getMessageDigest().digest());
  }

  private static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}
