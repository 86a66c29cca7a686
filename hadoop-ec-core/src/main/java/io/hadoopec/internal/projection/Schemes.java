package io.hadoopec.internal.projection;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.coding.BytewiseCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Finds a code's schemes: in {@code schemes.txt}, or else by a search on one background thread. A
 * scheme counts only if its equations hold in the code, and it saves a tenth or more.
 */
public final class Schemes {
  private record Key(BytewiseCode code, int lost) {}

  private static final Map<Key, CompletableFuture<Optional<Scheme>>> KNOWN =
      new ConcurrentHashMap<>();

  private static final Executor SEARCHER =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          search -> {
            Thread thread = new Thread(search, "hadoop-ec scheme search");
            thread.setDaemon(true);
            return thread;
          });

  private Schemes() {}

  /** It is complete at once if the scheme is stored, or was asked for long enough ago. */
  public static CompletableFuture<Optional<Scheme>> of(BytewiseCode code, int lost) {
    return KNOWN.computeIfAbsent(new Key(code, lost), key -> find(new Dual(code), lost));
  }

  private static CompletableFuture<Optional<Scheme>> find(Dual dual, int lost) {
    Optional<Scheme> stored =
        stored()
            .filter(words -> words.get(3).equals(Integer.toString(lost)))
            .filter(words -> words.get(5).length() == 2 * dual.n())
            .filter(words -> words.get(1).equals(Integer.toString(dual.k())))
            .map(words -> Scheme.parse(lost, words.subList(5, words.size())))
            .filter(scheme -> scheme.fits(dual))
            .findFirst();
    return stored.isPresent()
        ? CompletableFuture.completedFuture(stored)
        : CompletableFuture.supplyAsync(() -> search(dual, lost), SEARCHER);
  }

  private static Optional<Scheme> search(Dual dual, int lost) {
    return Optional.of(SchemeSearch.best(dual, lost))
        .filter(scheme -> scheme.fits(dual) && 10 * scheme.bits() <= 9 * Byte.SIZE * dual.k());
  }

  /** The words of each line. */
  static Stream<List<String>> stored() {
    try (InputStream in = requireNonNull(Schemes.class.getResourceAsStream("schemes.txt"))) {
      return new String(in.readAllBytes(), US_ASCII)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> List.of(line.split(" ")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
