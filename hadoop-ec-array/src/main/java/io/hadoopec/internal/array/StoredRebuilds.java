package io.hadoopec.internal.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.code.Geometry;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.List;

/** The exact plans of {@code rebuilds.txt}, for the shapes of the ready-made policies. */
final class StoredRebuilds {
  private static final String RESOURCE = "rebuilds.txt";

  private StoredRebuilds() {}

  /** By block, the symbols to read. Empty for a shape that has no stored plans. */
  static List<BitSet> of(ArrayCode code, Geometry geometry) {
    String key = key(code, geometry);
    return text()
        .lines()
        .filter(line -> line.startsWith(key))
        .map(line -> parse(line.substring(key.length()).replace(" ", "")))
        .toList();
  }

  /** What each of a shape's lines starts with. */
  static String key(ArrayCode code, Geometry geometry) {
    return code.label()
        + (" k=" + geometry.k() + " m=" + geometry.m())
        + (" r=" + geometry.r() + " w=" + geometry.field().w() + ":");
  }

  static String text() {
    try (InputStream in = StoredRebuilds.class.getResourceAsStream(RESOURCE)) {
      if (in == null) {
        throw new IOException(RESOURCE + " is missing from hadoop-ec's jar");
      }
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static BitSet parse(String marks) {
    BitSet symbols = new BitSet();
    for (int symbol = 0; symbol < marks.length(); symbol++) {
      symbols.set(symbol, marks.charAt(symbol) == 'R');
    }
    return symbols;
  }
}
