package io.hadoopec.sd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The constructions that are known to be SD: by theorem for s up to 2, and by table for s = 3. */
final class Catalog {
  static final List<Integer> WIDTHS = List.of(8, 16, 32);

  /** The most verification that choosing a code may take: about a second. */
  private static final double QUICK_WORK = 3e7;

  /** Apart, so that the table is read only when it is needed. */
  private static final class Table {
    static final List<SdConstruction> ENTRIES = read();

    private static List<SdConstruction> read() {
      try (InputStream in = requireNonNull(Catalog.class.getResourceAsStream("verified.txt"))) {
        return new String(in.readAllBytes(), UTF_8)
            .lines()
            .filter(line -> !line.startsWith("#"))
            .map(Table::parse)
            .toList();
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read the table of SD codes", e);
      }
    }

    private static SdConstruction parse(String line) {
      List<Integer> values =
          Arrays.stream(line.split(" ", -1)).map(Integer::parseUnsignedInt).toList();
      List<Integer> a = values.subList(4, values.size());
      SdShape shape = new SdShape(values.get(0), values.get(1), a.size(), values.get(2));
      return SdConstruction.ofCoefficients(shape, values.get(3), a);
    }
  }

  private Catalog() {}

  static List<SdConstruction> table() {
    return Table.ENTRIES;
  }

  static boolean knows(SdConstruction construction) {
    return known(construction.shape()).anyMatch(construction::equals);
  }

  static SdConstruction smallest(SdShape shape) {
    return known(shape).findFirst().orElseGet(() -> quicklyVerified(shape));
  }

  /** Smallest field first. */
  private static Stream<SdConstruction> known(SdShape shape) {
    if (shape.s() <= 2) {
      return WIDTHS.stream()
          .filter(w -> shape.s() == 1 || (long) shape.n() * shape.r() < 1L << w)
          .map(w -> SdConstruction.blaumPlank(shape, w));
    }
    return table().stream()
        .filter(entry -> serves(entry.shape(), shape))
        .sorted(Comparator.comparingInt(SdConstruction::w))
        .map(entry -> new SdConstruction(shape, entry.w(), entry.u(), entry.v()));
  }

  /** With fewer rows or blocks, the patterns are some of those that were verified. */
  private static boolean serves(SdShape verified, SdShape shape) {
    return verified.m() == shape.m()
        && verified.s() == shape.s()
        && verified.n() >= shape.n()
        && verified.r() >= shape.r();
  }

  private static SdConstruction quicklyVerified(SdShape shape) {
    if (SdVerifier.work(shape) <= QUICK_WORK) {
      for (int w : WIDTHS) {
        SdConstruction main = SdConstruction.main(shape, w);
        if (new SdVerifier(main).isSd()) {
          return main;
        }
      }
    }
    throw new IllegalArgumentException(
        "No SD code is known for "
            + shape
            + ". There is one for s <= 2, and for s = 3 with n <= 24, m <= 3 and r <= 24."
            + " Pass SdConstruction.main(shape, 32) for a longer verification, or use STAIR.");
  }
}
