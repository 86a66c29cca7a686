package io.hadoopec.internal.replica;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.map.LinearMap;
import io.hadoopec.internal.map.RunMap;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.OptionalLong;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * A map to apply to the range of a replica that starts at {@code from}.
 *
 * @param skipped the units of the range that count as zeros, as does all past the replica's end
 * @param printSeed if there is one, the answer also has a {@link #print} of the range, from the
 *     same read
 */
public record Query(long from, BitSet skipped, LinearMap map, OptionalLong printSeed) {
  /** A seal's largest band. */
  public static final int MAX_RANGE_BYTES = 16 << 20;

  /** Hadoop logs a warning for each response of more than 1 MiB. */
  public static final int MAX_ANSWER_BYTES = 1000 << 10;

  public static final int MAX_MATRIX_ENTRIES = 2048;

  /** Reads one replica, as {@link ReplicaIo#read} does. */
  @FunctionalInterface
  public interface Reader {
    Outcome read(long from, long to, Sink sink) throws IOException;
  }

  public Query {
    if (from < 0 || from % UNIT != 0 || from > Long.MAX_VALUE - MAX_RANGE_BYTES) {
      throw new IllegalArgumentException("A range cannot start at " + from);
    } else if (!allows(map)) {
      throw new IllegalArgumentException(
          "A map takes whole units up to %s bytes, gives 1 to %s, and has up to %s entries"
              .formatted(MAX_RANGE_BYTES, MAX_ANSWER_BYTES, MAX_MATRIX_ENTRIES));
    }
  }

  public Query(long from, BitSet skipped, LinearMap map) {
    this(from, skipped, map, OptionalLong.empty());
  }

  public Query(long from, LinearMap map) {
    this(from, new BitSet(), map);
  }

  /** The fingerprint of a range that has no rows. */
  public static Fingerprint print(long seed, int bytes) {
    return new Fingerprint(seed, new CellLayout(0), bytes, bytes);
  }

  public static boolean allows(LinearMap map) {
    return map.inputBytes() > 0
        && map.inputBytes() <= MAX_RANGE_BYTES
        && map.inputBytes() % UNIT == 0
        && map.outputBytes() > 0
        && map.outputBytes() <= MAX_ANSWER_BYTES
        && !(map instanceof RunMap runs
            && runs.matrix().inputs() * runs.matrix().outputs() > MAX_MATRIX_ENTRIES);
  }

  /** The units that it reads of a replica of this length. */
  public BitSet units(long length) {
    BitSet units = new BitSet();
    units.set(0, CellLayout.units(Math.max(0, Math.min(map.inputBytes(), length - from))));
    units.andNot(skipped);
    return units;
  }

  /** Throws if the replica is absent or out of reach. */
  public Answer answer(Reader reader, long length) throws IOException {
    BitSet units = units(length);
    Input input = new Input(from, map.inputBytes());
    for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
      end = units.nextClearBit(first);
      input.start = from + (long) first * UNIT;
      input.end = Math.min(length, from + (long) end * UNIT);
      Outcome outcome = reader.read(input.start, input.end, input);
      if (outcome.ending() == Ending.BROKE) {
        input.spoil(outcome.reached(), input.end);
      } else if (outcome.ending() != Ending.COMPLETE) {
        throw new IOException(outcome.cause());
      }
    }
    byte[] print =
        printSeed.isPresent()
            ? print(printSeed.getAsLong(), map.inputBytes()).apply(input.bytes)
            : new byte[0];
    return new Answer(map.apply(input.bytes), print, input.bad, input.checksum);
  }

  /** Takes what lies in the stretch that is being read. */
  private static final class Input implements Sink {
    private final long origin;
    private final byte[] bytes;
    private final BitSet bad = new BitSet();
    private @Nullable DataChecksum checksum;
    private long start;
    private long end;

    Input(long origin, int length) {
      this.origin = origin;
      bytes = new byte[length];
    }

    @Override
    public void start(DataChecksum kind) {
      checksum = kind;
    }

    @Override
    public void good(long offset, ByteBuffer data) {
      long first = Math.max(start, offset);
      long count = Math.min(end, offset + data.limit()) - first;
      if (count > 0) {
        data.get((int) (first - offset), bytes, (int) (first - origin), (int) count);
      }
    }

    @Override
    public void bad(BadChunk chunk) {
      spoil(chunk.offset(), chunk.offset() + chunk.length());
    }

    void spoil(long first, long last) {
      if (Math.max(start, first) < Math.min(end, last)) {
        bad.set(
            (int) (Math.max(start, first) - origin) / UNIT,
            CellLayout.units(Math.min(end, last) - origin));
      }
    }
  }
}
