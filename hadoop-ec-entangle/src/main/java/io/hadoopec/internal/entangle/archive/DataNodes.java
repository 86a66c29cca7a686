package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Node;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the DataNodes that take an archive's files. For one thread.
 *
 * <p>Only the superuser may list DataNodes, and a list says nothing of storage policies. So this
 * asks the NameNode where it would put a block, again and again, and each time rules out the nodes
 * that it has named. A favoured node is a mere hint, so a file counts only once it is seen there.
 */
final class DataNodes {
  /** Enough to find three nodes in each of four racks of about the same size. */
  private static final int SAMPLE = 48;

  private static final Duration SAMPLE_LIFE = Duration.ofSeconds(10);

  private final DistributedFileSystem fs;
  private final Map<Node, Boolean> takesFiles = new HashMap<>();
  private @Nullable List<Node> listed;
  private List<Node> sample = List.of();
  private @Nullable Path sampled;
  private long sampledAt;

  DataNodes(DistributedFileSystem fs) {
    this.fs = fs;
  }

  /** All that are in service, or none if this user may not ask. It writes nothing. */
  List<Node> listed() throws IOException {
    if (listed == null) {
      try {
        listed =
            Stream.of(fs.getDataNodeStats(DatanodeReportType.LIVE))
                .filter(DatanodeInfo::isInService)
                .map(Location::node)
                .toList();
      } catch (RemoteException | AccessControlException refused) {
        listed = List.of();
      }
    }
    return listed;
  }

  /** Some that the NameNode offers for files in this directory, or all if they are few. */
  List<Node> offered(Path directory) throws IOException {
    if (!directory.equals(sampled) || System.nanoTime() - sampledAt > SAMPLE_LIFE.toNanos()) {
      Set<Node> nodes = new LinkedHashSet<>(ask(directory));
      if (nodes.size() < SAMPLE) {
        // The NameNode does not offer a node that is busier than the others, but takes it if asked.
        nodes.addAll(sample);
        nodes.addAll(listed());
      }
      sample = nodes.stream().limit(SAMPLE).toList();
      sampled = directory;
      sampledAt = System.nanoTime();
    }
    List<Node> shuffled = new ArrayList<>(sample);
    Collections.shuffle(shuffled);
    return shuffled;
  }

  private List<Node> ask(Path directory) throws IOException {
    Path trial = trial(directory);
    String name = trial.toUri().getPath();
    DFSClient client = fs.getClient();
    List<DatanodeInfo> named = new ArrayList<>();
    FSDataOutputStream out = file(trial, Format.SMALL_HDFS_BLOCK).build();
    try {
      long id = idOf(name);
      for (int i = 0; i < SAMPLE; i++) {
        Interrupts.check();
        LocatedBlock block =
            client
                .getNamenode()
                .addBlock(
                    name,
                    client.getClientName(),
                    null,
                    named.toArray(DatanodeInfo[]::new),
                    id,
                    null,
                    EnumSet.of(AddBlockFlag.NO_LOCAL_WRITE));
        client.getNamenode().abandonBlock(block.getBlock(), id, name, client.getClientName());
        named.addAll(List.of(block.getLocations()));
      }
    } catch (IOException e) {
      if (!Errors.isNoRoom(e)) {
        throw e instanceof RemoteException remote ? remote.unwrapRemoteException() : e;
      }
    } finally {
      discard(trial, out);
    }
    return named.stream().map(Location::node).toList();
  }

  private long idOf(String file) throws IOException {
    HdfsFileStatus status = fs.getClient().getFileInfo(file);
    if (status == null) {
      throw new FileNotFoundException("Another writer has deleted " + file + ".");
    }
    return status.getFileId();
  }

  /** Whether a file has failed to reach it. */
  boolean hasRefused(Node node) {
    return !takesFiles.getOrDefault(node, true);
  }

  void forgetRefusals() {
    takesFiles.values().removeIf(takes -> !takes);
  }

  /** Tries it once. The NameNode offers a stopped DataNode for ten minutes more. */
  boolean takesFiles(Node node, Path directory) throws IOException {
    if (!takesFiles.containsKey(node)) {
      Path trial = trial(directory);
      FSDataOutputStream out = null;
      try {
        out = begin(trial, Format.SMALL_HDFS_BLOCK, node, (byte) 0);
      } finally {
        discard(trial, out);
      }
    }
    return !hasRefused(node);
  }

  /** Creates a file, and writes its first byte. Null if that does not reach the node. */
  @Nullable FSDataOutputStream begin(Path file, long blockSize, Node node, byte first)
      throws IOException {
    Interrupts.check();
    int colon = node.address().lastIndexOf(':');
    // Hadoop would look up the name of an address that is resolved.
    InetSocketAddress[] favoured = {
      InetSocketAddress.createUnresolved(
          node.address().substring(0, colon), Integer.parseInt(node.address().substring(colon + 1)))
    };
    FSDataOutputStream out = file(file, blockSize).favoredNodes(favoured).syncBlock().build();
    boolean isThere = false;
    try {
      out.write(first);
      out.hflush();
      isThere = Location.of(fs, file).nodes().contains(node);
    } catch (IOException e) {
      if (!Errors.isNoRoom(e)) {
        throw e;
      }
    } finally {
      if (!isThere) {
        IOUtils.closeStream(out);
      }
    }
    takesFiles.put(node, isThere);
    return isThere ? out : null;
  }

  private DistributedFileSystem.HdfsDataOutputStreamBuilder file(Path path, long blockSize) {
    return fs.createFile(path)
        .replicate()
        .replication((short) 1)
        .blockSize(blockSize)
        .ignoreClientLocality();
  }

  /** If this process is killed, the archive's next writer deletes a file of such a name. */
  private static Path trial(Path directory) {
    return new Path(directory, Format.STAGING + UUID.randomUUID());
  }

  private void discard(Path trial, @Nullable FSDataOutputStream out) throws IOException {
    Interrupts.cleanUp(
        () -> {
          IOUtils.closeStream(out);
          fs.delete(trial, false);
        });
  }
}
