package io.hadoopec.internal.replica;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.thirdparty.com.google.common.util.concurrent.MoreExecutors;
import org.apache.hadoop.util.DataChecksum;

/** DataNodes in memory, with one block group. A seed repeats a run exactly. */
public final class MemoryDataNodes implements ReplicaIo {
  /** A replica on a node's disk. Its sets have units. */
  public static final class Stored {
    public final byte[] bytes;
    public final BitSet rotten = new BitSet();
    public final BitSet unreadable = new BitSet();
    public boolean hasChecksums = true;
    private boolean isKept;

    /** By unit, the stored checksums that are not those of the bytes that were written. */
    private final Map<Integer, Integer> otherSums = new HashMap<>();

    public Stored(byte[] bytes) {
      this.bytes = bytes;
    }

    public boolean isSound() {
      return hasChecksums && rotten.isEmpty() && unreadable.isEmpty();
    }
  }

  /** Hears of each request before it is served, and may make it fail. */
  public interface Hook {
    void before(String step, Replica replica) throws IOException;
  }

  /** A replica's name. */
  public record Key(DatanodeInfo node, int block) {
    @Override
    public String toString() {
      return block + "@" + node.getXferPort();
    }
  }

  public final List<DatanodeInfo> nodes = new ArrayList<>();
  public final Map<Key, Stored> disks = new LinkedHashMap<>();
  public final Set<DatanodeInfo> down = new HashSet<>();

  /** What has been sent of the replicas that are not final yet. */
  public final Map<Key, ByteArrayOutputStream> temporary = new HashMap<>();

  /** What nodes have kept of the damaged replicas that they deleted. */
  public final Map<Key, Stored> retired = new LinkedHashMap<>();

  /** The nodes that offer the service. */
  public final Set<DatanodeInfo> serving = new HashSet<>();

  public Consumer<Key> onReinstate = key -> {};
  public Hook hook = (step, replica) -> {};
  public Consumer<Key> onCommit = key -> {};
  public Consumer<Query> onQuery = query -> {};
  public long bytesSent;

  private final BlockGroup unlocated;
  private final byte[][] written;

  /** Puts block i of a group of random bytes on node i. Node i is in rack i mod {@code racks}. */
  public MemoryDataNodes(
      ErasureCodingPolicy policy, int length, int count, int racks, Random random)
      throws IOException {
    unlocated =
        new BlockGroup(0, 0, new ExtendedBlock("pool", -32, length, 1), policy, List.of(), false);
    written = encode(random);
    for (int i = 0; i < count; i++) {
      nodes.add(
          new DatanodeInfo.DatanodeInfoBuilder()
              .setIpAddr("127.0.0.1")
              .setXferPort(1000 + i)
              .setDatanodeUuid("node" + i)
              .setNetworkLocation("/rack" + i % racks)
              .build());
      if (i < written.length && written[i].length > 0) {
        disks.put(new Key(nodes.get(i), i), new Stored(written[i].clone()));
      }
    }
  }

  /** As Hadoop's writer does: a stripe at a time, with short cells filled up with zeros. */
  private byte[][] encode(Random random) throws IOException {
    int k = unlocated.k();
    int cell = unlocated.policy().getCellSize();
    byte[][] blocks = new byte[unlocated.n()][];
    Arrays.setAll(blocks, block -> new byte[(int) unlocated.blockLength(block)]);
    Stream.of(blocks).forEach(random::nextBytes);
    RawErasureEncoder encoder =
        Codecs.get(unlocated.policy().getCodecName())
            .createEncoder(new ErasureCoderOptions(k, unlocated.m()));
    for (int from = 0; from < blocks[0].length; from += cell) {
      int length = Math.min(cell, blocks[0].length - from);
      byte[][] data = new byte[k][];
      for (int i = 0; i < k; i++) {
        data[i] = Arrays.copyOfRange(blocks[i], from, from + length);
      }
      byte[][] parity = new byte[unlocated.m()][length];
      encoder.encode(data, parity);
      for (int j = 0; j < parity.length; j++) {
        System.arraycopy(parity[j], 0, blocks[k + j], from, length);
      }
    }
    return blocks;
  }

  /** The bytes that a block should have. */
  public byte[] written(int block) {
    return written[block];
  }

  /** Where a block was put. Null if it is not there. */
  public Stored original(int block) {
    return disks.get(new Key(nodes.get(block), block));
  }

  public void rot(int block, int unit) {
    rot(new Key(nodes.get(block), block), unit);
  }

  public void rot(Key key, int unit) {
    disks.get(key).bytes[unit * UNIT] = (byte) ~written[key.block][unit * UNIT];
    disks.get(key).rotten.set(unit);
  }

  /** Spoils a unit's checksum, and leaves its bytes. */
  public void rotChecksum(Key key, int unit) {
    disks.get(key).otherSums.put(unit, ~crc(written[key.block], unit));
    disks.get(key).rotten.set(unit);
  }

  /** As the NameNode's order does. */
  public void delete(Key key) {
    Stored stored = disks.remove(key);
    if (stored != null && (stored.isKept || !stored.isSound()) && serving.contains(key.node)) {
      retired.put(key, stored);
    }
  }

  private Stored find(Replica replica) {
    boolean isOutOfReach = replica.isRetired() && !serving.contains(replica.node());
    return isOutOfReach ? null : (replica.isRetired() ? retired : disks).get(key(replica));
  }

  public BlockGroup group(Collection<Key> listed) {
    return unlocated.plus(listed.stream().map(this::replica).toList());
  }

  public Replica replica(Key key) {
    return new Replica(unlocated.block(key.block), key.node, StorageType.DISK, new Token<>());
  }

  public Key key(Replica replica) {
    return new Key(replica.node(), unlocated.indexOf(replica));
  }

  @Override
  public Outcome read(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    try {
      reach("read", replica);
    } catch (IOException e) {
      Interrupts.check(e);
      return new Outcome(Ending.UNREACHABLE, from, e.getMessage());
    }
    Stored stored = find(replica);
    if (stored == null) {
      return new Outcome(Ending.ABSENT, from, "");
    }
    DataChecksum.Type type =
        stored.hasChecksums ? DataChecksum.Type.CRC32C : DataChecksum.Type.NULL;
    sink.start(DataChecksum.newDataChecksum(type, UNIT));
    for (int at = (int) from / UNIT * UNIT; at < to; at += UNIT) {
      int length = Math.min(UNIT, stored.bytes.length - at);
      boolean isUnreadable = stored.unreadable.get(at / UNIT);
      // The service, through which a retired replica is read, goes on past such a sector.
      if (isUnreadable && !replica.isRetired()) {
        return new Outcome(Ending.BROKE, Math.max(from, at), "an I/O error");
      } else if (isUnreadable || (stored.hasChecksums && stored.rotten.get(at / UNIT))) {
        int sum =
            stored.otherSums.getOrDefault(at / UNIT, crc(written[key(replica).block], at / UNIT));
        sink.bad(new BadChunk(at, length, type, sum, crc(stored.bytes, at / UNIT)));
      } else {
        sink.good(at, ByteBuffer.wrap(stored.bytes).slice(at, length));
      }
      bytesSent += length;
    }
    return new Outcome(Ending.COMPLETE, to, "");
  }

  private static int crc(byte[] bytes, int unit) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, unit * UNIT, Math.min(UNIT, bytes.length - unit * UNIT));
    return (int) crc.getValue();
  }

  private void reach(String step, Replica replica) throws IOException {
    hook.before(step, replica);
    Interrupts.check();
    if (down.contains(replica.node())) {
      throw new IOException("Connection refused");
    }
  }

  @Override
  public Write write(Replica target, String storageId, DataChecksum checksum) throws IOException {
    reach("open", target);
    Key key = key(target);
    if (disks.containsKey(key)) {
      throw new IOException("The replica exists");
    }
    temporary.put(key, new ByteArrayOutputStream());
    return new Write() {
      @Override
      public void send(InputStream block, LongConsumer onBytes) throws IOException {
        reach("send", target);
        block.transferTo(temporary.get(key));
      }

      @Override
      public void checkAccepted() throws IOException {
        reach("check", target);
      }

      @Override
      public void commit() throws IOException {
        reach("commit", target);
        disks.put(key, new Stored(temporary.get(key).toByteArray()));
        disks.get(key).hasChecksums = checksum.getChecksumSize() > 0;
        onCommit.accept(key);
      }

      @Override
      public void close() {
        temporary.remove(key);
      }
    };
  }

  @Override
  public Optional<ReplicaService> serviceOf(Replica replica) {
    return serving.contains(replica.node()) && !down.contains(replica.node())
        ? Optional.of(new Service())
        : Optional.empty();
  }

  private final class Service implements ReplicaService {
    private Stored stored(String step, Replica replica) throws IOException {
      reach(step, replica);
      if (find(replica) == null) {
        throw new FileNotFoundException();
      }
      return find(replica);
    }

    @Override
    public Answer ask(Replica replica, Query query) throws IOException {
      int length = stored("query", replica).bytes.length;
      long before = bytesSent;
      Answer answer = query.answer((from, to, sink) -> read(replica, from, to, sink), length);
      onQuery.accept(query);
      bytesSent = before + answer.bytes().length;
      return answer;
    }

    @Override
    public void patch(Replica replica, long offset, ByteBuffer bytes) throws IOException {
      Stored stored = stored("patch", replica);
      int end = (int) offset + bytes.remaining();
      if (!stored.hasChecksums) {
        throw new IOException("It has no checksums");
      } else if (!bytes.equals(
          ByteBuffer.wrap(written[key(replica).block], (int) offset, bytes.remaining()))) {
        throw new AssertionError("A wrong patch of " + key(replica) + " at " + offset);
      }
      int first = (int) offset / UNIT;
      int last = CellLayout.units(end);
      overwrite(replica, first, (first + last) / 2);
      reach("patch bytes", replica);
      overwrite(replica, (first + last) / 2, last);
      reach("patch checksums", replica);
      stored.otherSums.keySet().removeIf(unit -> unit >= first && unit < last);
      stored.rotten.clear(first, last);
    }

    /** The checksums stay as they are. */
    private void overwrite(Replica replica, int first, int end) {
      Stored stored = find(replica);
      byte[] right = written[key(replica).block];
      for (int unit = first; unit < end; unit++) {
        if (!stored.rotten.get(unit) && crc(stored.bytes, unit) != crc(right, unit)) {
          stored.otherSums.put(unit, crc(stored.bytes, unit));
        }
        int at = unit * UNIT;
        System.arraycopy(right, at, stored.bytes, at, Math.min(UNIT, right.length - at));
        stored.rotten.set(unit, stored.otherSums.containsKey(unit));
        stored.unreadable.clear(unit);
      }
    }

    @Override
    public void reinstate(Replica replica) throws IOException {
      stored("reinstate", replica);
      onReinstate.accept(key(replica));
    }

    @Override
    public void retire(Replica replica) throws IOException {
      stored("retire", replica);
      delete(key(replica));
    }

    @Override
    public void keep(Replica replica) throws IOException {
      stored("keep", replica).isKept = true;
    }

    @Override
    public void hint(Replica replica) {
      throw new AssertionError("The commands give no hints");
    }
  }

  @Override
  public ExecutorService threads() {
    return MoreExecutors.newDirectExecutorService();
  }
}
