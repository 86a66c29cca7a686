package io.hadoopec.internal.checksum;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.BlockChecksums;
import io.hadoopec.internal.hadoop.BlockChecksums.Crcs;
import io.hadoopec.internal.hadoop.BlockChecksums.Digest;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.Options.ChecksumCombineMode;
import org.apache.hadoop.fs.PathIOException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The checksum of one striped file, with Hadoop's value. Each data block's DataNode digests the
 * CRCs that it stores. Where none does, the block's cells are read through our stream.
 *
 * <p>Hadoop has one DataNode collect a group's digests, and that is not even tried first. To stand
 * in for a block, that node reads the others and reports each that has a bad sector, which the
 * NameNode then hides. And given fewer than k locations, it leaves blocks out and answers success.
 */
public final class StripedChecksum {
  /** Opens the stored bytes of the very file that was located. */
  @FunctionalInterface
  public interface Opener {
    DFSInputStream open() throws IOException;
  }

  private final DFSClient client;
  private final String path;
  private final ErasureCodingPolicy policy;
  private final Combination combination;
  private final StoredDigests stored;
  private final Opener opener;
  private final List<BlockGroup> groups;
  private final long fileLength;
  private @Nullable FSDataInputStream in;

  public StripedChecksum(
      DFSClient client,
      String path,
      LocatedBlocks blocks,
      ChecksumCombineMode mode,
      BlockChecksums.Connector connector,
      Opener opener) {
    this.client = client;
    this.path = path;
    this.opener = opener;
    policy = blocks.getErasureCodingPolicy();
    groups = new ArrayList<>(StripedFile.groups(blocks.getLocatedBlocks(), policy));
    fileLength = blocks.getFileLength();
    combination =
        switch (mode) {
          case MD5MD5CRC -> new Md5OfMd5s(policy.getNumDataUnits(), policy.getCellSize());
          case COMPOSITE_CRC -> new CompositeCrc(policy.getNumDataUnits(), policy.getCellSize());
        };
    stored = new StoredDigests(client, new BlockChecksums(connector), combination.options());
  }

  /** Hadoop keeps replicated files, empty ones, and the codecs that only it knows. */
  public static boolean serves(LocatedBlocks blocks) {
    ErasureCodingPolicy policy = blocks.getErasureCodingPolicy();
    return policy != null && Codecs.accepts(policy) && blocks.getFileLength() > 0;
  }

  /** Of this many bytes from the start, or of the file if that is shorter. Call it once. */
  public @Nullable FileChecksum compute(long length) throws IOException {
    // In a snapshot, the file may end before its last group does.
    long end = Math.min(length, fileLength);
    try {
      for (int next = 0; next < groups.size() && groups.get(next).start() < end; next++) {
        BlockGroup group = groups.get(next);
        add(next, Math.min(end, group.end()) - group.start());
      }
      return combination.result();
    } catch (IOException e) {
      Interrupts.check(e);
      PathIOException failure = new PathIOException(path, "No checksum. " + Errors.message(e));
      failure.addSuppressed(e);
      throw failure;
    } finally {
      IOUtils.closeStream(in);
    }
  }

  private void add(int place, long length) throws IOException {
    long[] lengths =
        IntStream.range(0, policy.getNumDataUnits())
            .mapToLong(block -> StripedBlockUtil.getInternalBlockLength(length, policy, block))
            .filter(bytes -> bytes > 0)
            .toArray();
    List<Optional<Digest>> answers = stored.ask(groups.get(place), lengths);
    if (answers.stream().allMatch(Optional::isEmpty)) {
      renewTokens();
      answers = stored.ask(groups.get(place), lengths);
    }
    BlockGroup group = groups.get(place);
    List<Crcs> named =
        answers.stream().flatMap(Optional::stream).map(Digest::crcs).distinct().toList();
    Crcs crcs = named.size() == 1 ? named.get(0) : stored.crcsOf(group);
    List<byte[]> digests = new ArrayList<>();
    for (int block = 0; block < lengths.length; block++) {
      Optional<Digest> answer = answers.get(block).filter(digest -> digest.crcs().equals(crcs));
      digests.add(
          answer.isPresent() ? answer.get().bytes() : read(group, block, lengths[block], crcs));
    }
    combination.add(crcs, digests, length);
  }

  /** An expired token or key is refused by all nodes alike, and not always in so many words. */
  private void renewTokens() throws IOException {
    client.clearDataEncryptionKey();
    LocatedBlocks now;
    try {
      now = client.getLocatedBlocks(path, 0, groups.get(groups.size() - 1).end());
    } catch (FileNotFoundException renamed) {
      // The tokens at hand may still serve.
      return;
    }
    for (int place = 0; now != null && place < groups.size(); place++) {
      BlockGroup old = groups.get(place);
      int found = now.findBlock(old.start());
      LocatedBlock located = found < 0 ? null : now.get(found);
      if (located instanceof LocatedStripedBlock group && group.getBlock().equals(old.id())) {
        groups.set(place, BlockGroup.of(old.number(), group, policy));
      }
    }
  }

  private byte[] read(BlockGroup group, int block, long length, Crcs crcs) throws IOException {
    Combination.BlockDigester digester = combination.digester(crcs);
    if (in == null) {
      in = new FSDataInputStream(opener.open());
    }
    byte[] cell = new byte[(int) Math.min(length, policy.getCellSize())];
    for (long at = 0; at < length; at += cell.length) {
      int count = (int) Math.min(cell.length, length - at);
      in.readFully(group.fileOffset(block, at), cell, 0, count);
      digester.add(cell, count);
    }
    return digester.finish();
  }
}
