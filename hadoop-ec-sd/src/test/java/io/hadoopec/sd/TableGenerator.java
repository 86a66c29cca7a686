package io.hadoopec.sd;

import static java.util.stream.Collectors.joining;

import java.util.Optional;

/**
 * Prints {@code verified.txt}, the table of SD codes with s = 3. For each n, m and field it tries
 * the main construction and then a seeded search, for one more row at a time until both fail. A
 * code also serves fewer rows and blocks. A smaller field may hold one that the search missed.
 *
 * <pre>{@code
 * mvn -q test-compile -pl hadoop-ec-sd -am
 * java -cp hadoop-ec-core/target/classes:hadoop-ec-sd/target/classes:hadoop-ec-sd/target/test-classes \
 *   io.hadoopec.sd.TableGenerator > hadoop-ec-sd/src/main/resources/io/hadoopec/sd/verified.txt
 * }</pre>
 */
final class TableGenerator {
  private static final int S = 3;
  private static final int MAX_N = 24;
  private static final int MAX_M = 3;
  private static final int MAX_R = 24;
  private static final int ATTEMPTS = 20_000;

  private TableGenerator() {}

  public static void main(String[] args) {
    System.out.println(
        "# Written by TableGenerator. Each line is a code that passed the verifier:");
    System.out.println("# n m r w a[m] a[m+1] a[m+2]");
    for (int m = 1; m <= MAX_M; m++) {
      for (int n = 4; n <= MAX_N; n++) {
        printCodes(n, m);
      }
    }
  }

  private static void printCodes(int n, int m) {
    int r = (S + n - m - 1) / (n - m);
    for (int w : Catalog.WIDTHS) {
      Optional<SdConstruction> best = Optional.empty();
      while (r <= MAX_R) {
        // The widest field has to serve all the rows that are left.
        Optional<SdConstruction> found = find(new SdShape(n, m, S, w == 32 ? MAX_R : r), w, best);
        if (found.isEmpty()) {
          break;
        }
        best = found;
        r = found.get().shape().r() + 1;
      }
      best.ifPresent(TableGenerator::print);
    }
  }

  private static Optional<SdConstruction> find(
      SdShape shape, int w, Optional<SdConstruction> withFewerRows) {
    SdConstruction first =
        withFewerRows
            .map(code -> SdConstruction.ofCoefficients(shape, w, code.v()))
            .orElseGet(() -> SdConstruction.main(shape, w));
    return new SdVerifier(first).isSd()
        ? Optional.of(first)
        : SdConstruction.search(shape, w, shape.r(), ATTEMPTS);
  }

  private static void print(SdConstruction code) {
    SdShape shape = code.shape();
    String a = code.v().stream().map(Integer::toUnsignedString).collect(joining(" "));
    System.out.println(shape.n() + " " + shape.m() + " " + shape.r() + " " + code.w() + " " + a);
  }
}
