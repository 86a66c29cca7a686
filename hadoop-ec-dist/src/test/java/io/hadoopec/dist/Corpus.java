package io.hadoopec.dist;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The stored corpus, which docs/formats.md describes. */
public final class Corpus {
  public static final Path ROOT = Path.of("..", "corpus").toAbsolutePath().normalize();

  private Corpus() {}

  /** The bytes of the corpus's file of this length. */
  public static byte[] content(int length) {
    byte[] bytes = new byte[length];
    for (int t = 0; t < length; t++) {
      bytes[t] = (byte) (((long) t * t + 1) * (2L * length + 1) * 2654435761L >>> 24);
    }
    return bytes;
  }

  /** The lines of a text file, less its comments. */
  public static List<String> lines(String name) throws IOException {
    return Files.readAllLines(ROOT.resolve(name)).stream()
        .filter(line -> !line.startsWith("#"))
        .toList();
  }
}
