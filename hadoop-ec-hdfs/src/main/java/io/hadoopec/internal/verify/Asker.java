package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.map.SplitMap;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts queries to several DataNodes at once, during one pass over a group. A node that fails or
 * falls behind is not asked again.
 */
public final class Asker {
  private static final Logger LOG = LoggerFactory.getLogger(Asker.class);

  /** A node may always take this much longer than the others, in each round. */
  private static final long GRACE_NANOS = Duration.ofMillis(50).toNanos();

  /** Beyond that, it may take this many times as long as the faster half. */
  private static final int TOLERATED = 3;

  @FunctionalInterface
  private interface Call<T> {
    T on(Replica replica) throws IOException;
  }

  private final ReplicaIo io;
  private final Clock clock;
  private final Fetcher fetcher;
  private final long maxPatience;
  private final boolean readsOthers;
  private final LongConsumer onAnswer;
  private final Map<DatanodeInfo, Optional<ReplicaService>> services = new ConcurrentHashMap<>();
  private long patience;

  private Asker(
      ReplicaIo io,
      Clock clock,
      Fetcher fetcher,
      Duration patience,
      boolean readsOthers,
      LongConsumer onAnswer) {
    this.io = io;
    this.clock = clock;
    this.fetcher = fetcher;
    maxPatience = patience.toNanos();
    this.patience = maxPatience;
    this.readsOthers = readsOthers;
    this.onAnswer = onAnswer;
  }

  /**
   * One that waits for every node, and reads a replica in the ordinary way if it gets no answer.
   */
  public static Asker thorough(ReplicaIo io, Clock clock, Fetcher fetcher) {
    return new Asker(io, clock, fetcher, Duration.ofDays(1), true, bytes -> {});
  }

  /**
   * One that does without a node that lacks the service, or that falls this far behind the others.
   * The fetcher then avoids that node.
   *
   * @param onAnswer hears the size of each answer, and may hold the next back
   */
  public static Asker impatient(
      ReplicaIo io, Clock clock, Fetcher fetcher, Duration patience, LongConsumer onAnswer) {
    return new Asker(io, clock, fetcher, patience, false, onAnswer);
  }

  /** Those whose nodes offer the service. */
  List<Replica> served(List<Replica> replicas) throws InterruptedIOException {
    List<Replica> unknown =
        replicas.stream().filter(replica -> !services.containsKey(replica.node())).toList();
    Map<Replica, Optional<ReplicaService>> found = onEach(unknown, io::serviceOf);
    unknown.forEach(
        replica ->
            services.putIfAbsent(replica.node(), found.getOrDefault(replica, Optional.empty())));
    return replicas.stream().filter(replica -> serviceOf(replica).isPresent()).toList();
  }

  /** Whether so many of these offer the service that asking beats reading them all. */
  boolean pays(List<Replica> replicas) throws InterruptedIOException {
    return !replicas.isEmpty() && 3 * served(replicas).size() >= 2 * replicas.size();
  }

  private Optional<ReplicaService> serviceOf(Replica replica) {
    return services.getOrDefault(replica.node(), Optional.empty());
  }

  /** The answers that came. */
  Map<Replica, Answer> ask(List<Replica> replicas, Function<Replica, Query> queries)
      throws InterruptedIOException {
    List<Replica> served = served(replicas);
    Map<Replica, Answer> answers =
        onEach(readsOthers ? replicas : served, replica -> answer(replica, queries.apply(replica)));
    answers
        .values()
        .forEach(answer -> onAnswer.accept(answer.bytes().length + answer.print().length));
    return answers;
  }

  private Answer answer(Replica replica, Query query) throws IOException {
    ReplicaService service = serviceOf(replica).orElse(null);
    try {
      if (service != null) {
        return service.ask(replica, query);
      }
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.debug("{} gives no answer for {}", replica.node(), replica.block(), e);
      services.put(replica.node(), Optional.empty());
    }
    if (!readsOthers) {
      throw new IOException("It does not offer the service");
    }
    return fetcher.answer(replica, query);
  }

  /**
   * Overwrites {@code output} with a map of the window, and returns each block's part of it. Empty
   * if one of them did not come.
   *
   * @param printSeed see {@link Query}
   */
  public Optional<Map<Replica, Answer>> gather(
      Window window, SplitMap map, byte[] output, OptionalLong printSeed)
      throws InterruptedIOException {
    BlockGroup group = window.group();
    int range = window.units() * UNIT;
    List<Replica> served = served(group.replicas());
    Map<Integer, Replica> senders = new HashMap<>();
    for (int block : senders(window, map)) {
      Stream<Replica> others = readsOthers ? group.replicas().stream() : Stream.empty();
      Replica sender =
          Stream.concat(served.stream(), others)
              .filter(any -> group.indexOf(any) == block)
              .findFirst()
              .orElse(null);
      if (sender == null || !Query.allows(map.part(block, range))) {
        return Optional.empty();
      }
      senders.put(block, sender);
    }
    Map<Replica, Answer> answers =
        ask(
            List.copyOf(senders.values()),
            replica ->
                new Query(
                    window.from(),
                    new BitSet(),
                    map.part(group.indexOf(replica), range),
                    printSeed));
    if (answers.size() < senders.size()) {
      return Optional.empty();
    }
    List<byte[]> parts = new ArrayList<>();
    for (int block = 0; block < group.n(); block++) {
      Answer answer = answers.get(senders.get(block));
      parts.add(answer != null ? answer.bytes() : new byte[map.part(block, range).outputBytes()]);
    }
    map.sum(parts, output);
    return Optional.of(answers);
  }

  /** What {@link #gather} would have sent. */
  public static long bytesToGather(Window window, SplitMap map) {
    return IntStream.of(senders(window, map))
        .mapToLong(block -> map.part(block, window.units() * UNIT).outputBytes())
        .sum();
  }

  private static int[] senders(Window window, SplitMap map) {
    return IntStream.range(0, window.group().n())
        .filter(block -> map.runsFrom(block) > 0 && window.strip(block).stored() > 0)
        .toArray();
  }

  /**
   * Leaves out the calls that fail or come late. A late one runs on, and touches nothing of ours.
   */
  private <T> Map<Replica, T> onEach(List<Replica> replicas, Call<T> call)
      throws InterruptedIOException {
    Interrupts.check();
    Map<Replica, T> results = new LinkedHashMap<>();
    if (replicas.isEmpty()) {
      return results;
    }
    CompletionService<T> calls = new ExecutorCompletionService<>(io.threads());
    IdentityHashMap<Future<T>, Replica> open = new IdentityHashMap<>();
    long start = clock.nanos();
    replicas.forEach(replica -> open.put(calls.submit(() -> call.on(replica)), replica));
    try {
      while (open.size() > (replicas.size() + 1) / 2) {
        collect(calls.take(), open, results);
      }
      long half = clock.nanos();
      long deadline = half + patience + GRACE_NANOS + TOLERATED * (half - start);
      for (Future<T> next;
          !open.isEmpty()
              && (next = calls.poll(deadline - clock.nanos(), TimeUnit.NANOSECONDS)) != null; ) {
        collect(next, open, results);
      }
      patience = open.isEmpty() ? Math.min(maxPatience, deadline - clock.nanos()) : maxPatience;
    } catch (InterruptedException e) {
      open.keySet().forEach(future -> future.cancel(true));
      throw Interrupts.mark();
    }
    for (Replica late : open.values()) {
      LOG.warn("{} is too slow with {}, and is done without", late.node(), late.block());
      services.put(late.node(), Optional.empty());
      fetcher.avoid(late.node());
    }
    Interrupts.check();
    return results;
  }

  private static <T> void collect(
      Future<T> done, IdentityHashMap<Future<T>, Replica> open, Map<Replica, T> results)
      throws InterruptedException {
    Replica replica = requireNonNull(open.remove(done));
    try {
      results.put(replica, done.get());
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      } else if (e.getCause() instanceof RuntimeException bug) {
        throw bug;
      }
    }
  }
}
