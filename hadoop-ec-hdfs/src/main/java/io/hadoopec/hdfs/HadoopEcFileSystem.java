package io.hadoopec.hdfs;

import io.hadoopec.internal.client.RecoveringClient;
import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSHedgedReadMetrics;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * HDFS, with readers that get the right bytes from erasure-coded files that Hadoop's own reader
 * gives up on. Name it in {@code fs.hdfs.impl}.
 *
 * <p>A healthy read needs no stripe buffer, and no extra call to the NameNode. The stream decodes
 * around bad sectors and slow nodes, and uses the file's seal if it has one. It also reads the
 * {@code -rows} layouts with any m blocks missing, by the cheapest plan.
 *
 * <p>It never reports a block of a codec that it knows as bad, because the NameNode would then hide
 * the block's good sectors, which may be the only copy. It logs a warning instead.
 *
 * <p>{@code getFileChecksum} gives Hadoop's value for every file that it can read.
 *
 * <p>A stream reads on when {@code hadoop-ec convert} replaces its file, replicated or not.
 *
 * <p>On a JVM before Java 17 it reads and writes as Hadoop's own client does.
 */
public final class HadoopEcFileSystem extends DistributedFileSystem {
  /** Creates a file system, for Hadoop to initialize. */
  public HadoopEcFileSystem() {}

  @Override
  public void initialize(URI uri, Configuration conf) throws IOException {
    super.initialize(uri, conf);
    Internals.swapClient(this, new RecoveringClient(this, uri, conf, statistics)).close();
  }

  /** Declared here for callers that look among the methods of this class alone. */
  @Override
  public DFSHedgedReadMetrics getHedgedReadMetrics() {
    return super.getHedgedReadMetrics();
  }
}
