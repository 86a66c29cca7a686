package io.hadoopec.internal.entangle.archive;

import java.io.Closeable;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.ViewDistributedFileSystem;
import org.jspecify.annotations.Nullable;

/**
 * Clients of one file system, set to give up on a bad replica at once and to write around dead
 * nodes.
 */
public final class Store implements Closeable {
  private final FileSystem checked;
  private final FileSystem unchecked;
  private @Nullable DataNodes dataNodes;

  public Store(Path anyPath, Configuration site) throws IOException {
    Configuration conf = new Configuration(site);
    // There is no other replica to wait for, and the strands are quicker.
    conf.setInt("dfs.client.max.block.acquire.failures", 0);
    // The NameNode offers a stopped DataNode for ten minutes more.
    conf.setInt("dfs.client.block.write.retries", 20);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 10);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.retries", 13);
    checked = FileSystem.newInstance(anyPath.toUri(), conf);
    unchecked = withoutChecksums(FileSystem.newInstance(anyPath.toUri(), conf));
  }

  private static FileSystem withoutChecksums(FileSystem fs) throws IOException {
    if (fs instanceof ViewFileSystem || fs instanceof ViewDistributedFileSystem) {
      return new UncheckedView(fs);
    }
    fs.setVerifyChecksum(false);
    return fs;
  }

  public FileSystem fs() {
    return checked;
  }

  /** For bytes that have a digest, and for telling a rotten block from one that is gone. */
  FileSystem unchecked() {
    return unchecked;
  }

  DistributedFileSystem hdfs() throws IOException {
    if (checked instanceof DistributedFileSystem hdfs) {
      return hdfs;
    }
    throw new IOException(
        checked.getUri() + " is not HDFS. Give an hdfs:// path, or set fs.defaultFS.");
  }

  /** What has been learnt of them lasts as long as this store. */
  DataNodes dataNodes() throws IOException {
    if (dataNodes == null) {
      dataNodes = new DataNodes(hdfs());
    }
    return dataNodes;
  }

  @Override
  public void close() throws IOException {
    try (unchecked) {
      checked.close();
    }
  }
}
