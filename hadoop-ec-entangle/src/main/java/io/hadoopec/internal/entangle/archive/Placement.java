package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.io.IOUtils;

/**
 * Puts the files of one group on distinct DataNodes.
 *
 * <p>Only the superuser may list DataNodes, and a favoured node is a mere hint. So a file is begun
 * wherever the NameNode likes, and begun again if that node is taken.
 */
final class Placement {
  /** With just one free node among four, all of these miss it less than once in 10^12 times. */
  private static final int ATTEMPTS = 100;

  private static final String ROOM = "room for " + (Format.HDFS_BLOCK >> 20) + " MiB";

  private final DistributedFileSystem fs;
  private final Set<String> taken = new HashSet<>();

  Placement(Store store) throws IOException {
    fs = store.hdfs();
  }

  /** Takes the nodes of a file, unless another file of the group has one of them. */
  boolean claim(Path file) throws IOException {
    Set<String> nodes = nodes(file);
    if (nodes.isEmpty() || !Collections.disjoint(nodes, taken)) {
      return false;
    }
    taken.addAll(nodes);
    return true;
  }

  /** See {@link Archive#isWellPlaced}. The files of a group follow each other in a listing. */
  static boolean isSpread(Store store, Path put, Lattice lattice) throws IOException {
    Set<Path> lacking = new HashSet<>();
    Set<String> taken = new HashSet<>();
    String stem = "";
    for (RemoteIterator<LocatedFileStatus> files = store.fs().listLocatedStatus(put);
        files.hasNext(); ) {
      LocatedFileStatus file = files.next();
      String own = file.getPath().getName().replaceFirst("\\.[a-z]+$", "");
      if (!own.equals(stem) && own.matches("index-[ab]|pack-[0-9]+")) {
        stem = own;
        taken.clear();
        lacking.addAll(Format.group(file.getPath().getParent(), stem, lattice));
      }
      if (lacking.remove(file.getPath()) && !claims(file, taken)) {
        return false;
      }
    }
    return lacking.isEmpty();
  }

  private static boolean claims(LocatedFileStatus file, Set<String> taken) throws IOException {
    Set<String> nodes = new HashSet<>();
    for (BlockLocation block : file.getBlockLocations()) {
      if (block.isCorrupt() || block.getNames().length == 0) {
        return false;
      }
      nodes.addAll(List.of(block.getNames()));
    }
    return Collections.disjoint(nodes, taken) && taken.addAll(nodes);
  }

  /** Whether HDFS has given the file up as corrupt. */
  boolean isCondemned(Path file) throws IOException {
    return locate(file).getLocatedBlocks().stream().anyMatch(LocatedBlock::isCorrupt);
  }

  private LocatedBlocks locate(Path file) throws IOException {
    return fs.getClient().getLocatedBlocks(file.toUri().getPath(), 0, Long.MAX_VALUE);
  }

  private Set<String> nodes(Path file) throws IOException {
    LocatedBlocks located = locate(file);
    return Stream.concat(
            located.getLocatedBlocks().stream(), Stream.ofNullable(located.getLastLocatedBlock()))
        .flatMap(block -> Stream.of(block.getLocations()))
        .map(DatanodeInfo::getDatanodeUuid)
        .collect(Collectors.toSet());
  }

  /** Creates a file on a node of its own, and writes these bytes, at least one, to it. */
  FSDataOutputStream begin(Path file, byte[] bytes) throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Interrupts.check();
      FSDataOutputStream out =
          fs.createFile(file)
              .replicate()
              .replication((short) 1)
              .blockSize(Format.HDFS_BLOCK)
              .ignoreClientLocality()
              .syncBlock()
              .build();
      try {
        out.write(bytes[0]);
        out.hflush();
        if (claim(file)) {
          out.write(bytes, 1, bytes.length - 1);
          return out;
        }
        out.close();
      } catch (IOException e) {
        IOUtils.closeStream(out);
        throw Errors.isNoRoom(e)
            ? new IOException("No DataNode in service has " + ROOM + ". " + e.getMessage(), e)
            : e;
      }
    }
    throw new IOException(
        "The cluster is too small: only "
            + taken.size()
            + " DataNodes take the files of a group, and an archive needs alpha + 1, each with "
            + ROOM
            + ".");
  }

  void write(Path file, byte[] bytes) throws IOException {
    begin(file, bytes).close();
  }
}
