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

    Stored(byte[] bytes) {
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
  public record Key(DatanodeInfo node, int block) {}

  public final List<DatanodeInfo> nodes = new ArrayList<>();
  public final Map<Key, Stored> disks = new LinkedHashMap<>();
  public final Set<DatanodeInfo> down = new HashSet<>();

  /** What has been sent of the replicas that are not final yet. */
  public final Map<Key, ByteArrayOutputStream> temporary = new HashMap<>();

  /** The nodes that offer the service. */
  public final Set<DatanodeInfo> serving = new HashSet<>();

  public Consumer<Key> onReinstate = key -> {};
  public Hook hook = (step, replica) -> {};
  public Consumer<Key> onCommit = key -> {};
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
    original(block).bytes[unit * UNIT] = (byte) ~written[block][unit * UNIT];
    original(block).rotten.set(unit);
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
    Stored stored = disks.get(key(replica));
    if (stored == null || replica.isRetired()) {
      return new Outcome(Ending.ABSENT, from, "");
    }
    DataChecksum.Type type =
        stored.hasChecksums ? DataChecksum.Type.CRC32C : DataChecksum.Type.NULL;
    sink.start(DataChecksum.newDataChecksum(type, UNIT));
    for (int at = (int) from / UNIT * UNIT; at < to; at += UNIT) {
      int length = Math.min(UNIT, stored.bytes.length - at);
      if (stored.unreadable.get(at / UNIT)) {
        return new Outcome(Ending.BROKE, Math.max(from, at), "an I/O error");
      } else if (stored.hasChecksums && stored.rotten.get(at / UNIT)) {
        sink.bad(
            new BadChunk(
                at,
                length,
                type,
                crc(written[key(replica).block], at, length),
                crc(stored.bytes, at, length)));
      } else {
        sink.good(at, stored.bytes, at, length);
      }
      bytesSent += length;
    }
    return new Outcome(Ending.COMPLETE, to, "");
  }

  private static int crc(byte[] bytes, int at, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, at, length);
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
      if (replica.isRetired() || !disks.containsKey(key(replica))) {
        throw new FileNotFoundException();
      }
      return disks.get(key(replica));
    }

    @Override
    public Answer ask(Replica replica, Query query) throws IOException {
      int length = stored("query", replica).bytes.length;
      long before = bytesSent;
      Answer answer = query.answer((from, to, sink) -> read(replica, from, to, sink), length);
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
      bytes.get(stored.bytes, (int) offset, bytes.remaining());
      stored.rotten.clear((int) offset / UNIT, CellLayout.units(end));
      stored.unreadable.clear((int) offset / UNIT, CellLayout.units(end));
    }

    @Override
    public void reinstate(Replica replica) throws IOException {
      stored("reinstate", replica);
      onReinstate.accept(key(replica));
    }

    @Override
    public void retire(Replica replica) throws IOException {
      stored("retire", replica);
      disks.remove(key(replica));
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
