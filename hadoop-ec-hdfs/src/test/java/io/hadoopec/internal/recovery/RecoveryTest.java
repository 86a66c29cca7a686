package io.hadoopec.internal.recovery;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import io.hadoopec.internal.replica.ReplicaReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded reads of damaged groups, in memory, under every codec. */
class RecoveryTest {
  private static final int CELL = 5 << 10;
  private static final int SEEDS = 25;

  static Stream<Named<ErasureCodingPolicy>> policies() {
    return CodecRegistry.getInstance().getCodecNames().stream()
        .sorted()
        .flatMap(name -> Codecs.find(name).stream())
        .flatMap(
            codec ->
                codec.policies().stream()
                    .limit(1)
                    .map(
                        policy ->
                            codec.policy(
                                policy.getNumDataUnits(), policy.getNumParityUnits(), CELL)))
        .map(policy -> Named.of(policy.getName(), policy));
  }

  /** A group of a random length, and a read of a random range of some of its blocks. */
  private static final class Read {
    final Random random;
    final MemoryDataNodes nodes;
    final BlockGroup group;
    final Window window;
    final int from;
    final int to;
    final List<Integer> blocks = new ArrayList<>();
    final int[] wanted;
    ReplicaReader reader;

    Read(ErasureCodingPolicy policy, int seed) throws IOException {
      random = new Random(seed * 7919L);
      int k = policy.getNumDataUnits();
      int n = k + policy.getNumParityUnits();
      nodes = new MemoryDataNodes(policy, k * CELL + random.nextInt(2 * k * CELL), n, 1, random);
      reader = nodes;
      group = nodes.group(nodes.disks.keySet());
      from = random.nextInt(CELL);
      to = from + 1 + random.nextInt((int) group.span() - from);
      window = new Window(group, from, to);
      IntStream.range(0, n).forEach(blocks::add);
      Collections.shuffle(blocks, random);
      wanted = IntStream.of(blocks.get(0), random.nextInt(n)).distinct().toArray();
      IntStream.of(wanted).forEach(block -> window.want(block, from, to));
    }

    /** Each of so many blocks in a way of its own, starting with one that is wanted. */
    Read damage(int count) {
      for (int block : blocks.subList(0, count)) {
        int[] units = random.ints(4, 0, CellLayout.units(group.blockLength(block))).toArray();
        switch (random.nextInt(4)) {
          case 0 -> nodes.down.add(nodes.nodes.get(block));
          case 1 -> nodes.disks.values().remove(nodes.original(block));
          case 2 -> IntStream.of(units).forEach(nodes.original(block).unreadable::set);
          default -> IntStream.of(units).forEach(unit -> nodes.rot(block, unit));
        }
      }
      return this;
    }

    void assertRight(Recovery.MoreEquations more) throws IOException {
      Recovery recovery = new Recovery(new Fetcher(reader, bytes -> {}), more);
      recovery.fetch(window);
      recovery.decode(window);
      for (int block : wanted) {
        byte[] expected = Arrays.copyOf(nodes.written(block), to);
        int at = (int) (from - window.from());
        assertThat(
                Arrays.mismatch(
                    window.strip(block).bytes(), at, at + to - from, expected, from, to))
            .as("the first wrong byte of block %d", block)
            .isEqualTo(-1);
      }
    }

    void assertRight() throws IOException {
      assertRight(Recovery.MoreEquations.NONE);
    }

    /** The flag says whether the read got as far as that request. */
    AtomicBoolean atRequest(int step, MemoryDataNodes.Hook fault) {
      AtomicInteger requests = new AtomicInteger();
      AtomicBoolean hasStruck = new AtomicBoolean();
      nodes.hook =
          (what, replica) -> {
            if (requests.getAndIncrement() == step) {
              hasStruck.set(true);
              fault.before(what, replica);
            }
          };
      return hasStruck;
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void soundGroupSendsOnlyWhatIsWanted(ErasureCodingPolicy policy) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Read read = new Read(policy, seed);
      read.assertRight();
      assertThat(read.nodes.bytesSent)
          .isLessThan((read.to - read.from + 2L * UNIT) * read.wanted.length);
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void oneMoreNodeMayDieAtAnyRequest(ErasureCodingPolicy policy) throws IOException {
    int deaths = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      for (int step = 0; ; step++, deaths++) {
        Read read = new Read(policy, seed).damage(policy.getNumParityUnits() - 1);
        AtomicBoolean hasDied =
            read.atRequest(step, (what, replica) -> read.nodes.down.add(replica.node()));
        read.assertRight();
        if (!hasDied.get()) {
          break;
        }
      }
    }
    assertThat(deaths).isGreaterThanOrEqualTo(SEEDS * policy.getNumParityUnits());
  }

  @ParameterizedTest
  @MethodSource("policies")
  void interruptAtAnyRequestEndsTheRead(ErasureCodingPolicy policy) throws IOException {
    int step = 0;
    for (; ; step++) {
      Read read = new Read(policy, 1).damage(policy.getNumParityUnits());
      AtomicBoolean hasStruck =
          read.atRequest(step, (what, replica) -> Thread.currentThread().interrupt());
      Throwable failure = catchThrowable(read::assertRight);
      assertThat(Thread.interrupted()).isEqualTo(hasStruck.get());
      if (!hasStruck.get()) {
        assertThat(failure).isNull();
        break;
      }
      assertThat(failure).isInstanceOf(InterruptedIOException.class);
    }
    assertThat(step).isPositive();
  }

  @ParameterizedTest
  @MethodSource("policies")
  void damagePastTheParityGivesRightBytesOrNamesTheBlocks(ErasureCodingPolicy policy)
      throws IOException {
    int refused = 0;
    for (int seed = 0; seed < 4 * SEEDS; seed++) {
      Read read = new Read(policy, seed).damage(policy.getNumParityUnits() + 2);
      try {
        read.assertRight((window, recovery) -> "Nothing more.");
      } catch (IOException e) {
        assertThat(e).hasMessageContainingAll("missing blocks", " on 127.0.0.1:", "Nothing more.");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 4 * SEEDS - 1);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void rotInABlockWithoutChecksumsIsNotDecodedFrom(ErasureCodingPolicy policy) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Read read = new Read(policy, seed);
      read.nodes.down.add(read.nodes.nodes.get(read.blocks.get(0)));
      int block = read.blocks.get(1);
      read.nodes.original(block).hasChecksums = false;
      IntStream.range(0, CellLayout.units(read.group.blockLength(block)))
          .forEach(unit -> read.nodes.rot(block, unit));
      if (policy.getNumParityUnits() > 1) {
        read.assertRight();
      } else if (read.group.blockLength(read.blocks.get(0)) > read.from) {
        assertThatThrownBy(read::assertRight).hasMessageContaining("its checksums are gone");
      }
    }
  }

  /** The nodes of these blocks answer only a reader that waits for them. */
  private record Slow(MemoryDataNodes nodes, List<Integer> blocks, AtomicInteger waits)
      implements ReplicaReader {
    @Override
    public Outcome read(Replica replica, long from, long to, Sink sink)
        throws InterruptedIOException {
      waits.addAndGet(blocks.contains(nodes.key(replica).block()) ? 1 : 0);
      return nodes.read(replica, from, to, sink);
    }

    @Override
    public Outcome readUnlessLate(Replica replica, long from, long to, Sink sink)
        throws InterruptedIOException {
      return blocks.contains(nodes.key(replica).block())
          ? new Outcome(Ending.LATE, from, "")
          : nodes.read(replica, from, to, sink);
    }

    @Override
    public ExecutorService threads() {
      return nodes.threads();
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void slowNodesAreWaitedForOnlyIfNoBlockIsLeftToCheckTheOthers(ErasureCodingPolicy policy)
      throws IOException {
    int m = policy.getNumParityUnits();
    for (int count = 1; count <= m + 1; count++) {
      int waited = 0;
      for (int seed = 0; seed < SEEDS; seed++) {
        Read read = new Read(policy, seed);
        Slow slow = new Slow(read.nodes, read.blocks.subList(0, count), new AtomicInteger());
        read.reader = slow;
        read.assertRight();
        waited += slow.waits().get();
      }
      assertThat(waited > 0).as("waits beside %d slow nodes", count).isEqualTo(count >= m);
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void wrongBytesInAnyOtherBlockNeverReachAReadOfASlowOne(ErasureCodingPolicy policy)
      throws IOException {
    int waited = 0;
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
      Read read = new Read(policy, seed);
      int wrong =
          read.blocks.get(read.blocks.get(1) == read.wanted[read.wanted.length - 1] ? 2 : 1);
      byte[] bytes = read.nodes.original(wrong).bytes;
      read.random.ints(3, 0, bytes.length).forEach(at -> bytes[at] ^= 1);
      Slow slow = new Slow(read.nodes, read.blocks.subList(0, 1), new AtomicInteger());
      read.reader = slow;
      read.assertRight();
      waited += slow.waits().get();
    }
    assertThat(waited).isPositive();
  }

  @Test
  void anySourceOfMoreEquationsWillDo() throws IOException {
    Read read = new Read(Codecs.get("rs").policy(3, 2, CELL), 3);
    read.nodes.down.addAll(read.nodes.nodes);
    read.assertRight(
        (window, recovery) -> {
          for (int block : read.wanted) {
            Strip strip = window.strip(block);
            System.arraycopy(
                read.nodes.written(block), (int) window.from(), strip.bytes(), 0, strip.stored());
            strip.settle(0, window.units(), Strip.State.DECODED);
          }
          return "";
        });
    assertThat(read.nodes.bytesSent).isZero();
  }
}
