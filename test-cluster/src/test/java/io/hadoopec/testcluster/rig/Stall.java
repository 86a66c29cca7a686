package io.hadoopec.testcluster.rig;

import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.SlowNodes;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.util.VersionInfo;

/** Has DataNodes hold up each read of some blocks until it is closed. */
public final class Stall implements AutoCloseable {
  private final List<String> names;
  private final AtomicInteger held = new AtomicInteger();
  private final CountDownLatch released = new CountDownLatch(1);
  private final Runnable undo;

  /** After the first packet. */
  public Stall(LocalCluster cluster, List<StoredBlock> blocks) {
    this(cluster, blocks, true);
  }

  public Stall(LocalCluster cluster, List<StoredBlock> blocks, boolean sendsFirstPacket) {
    names = blocks.stream().map(block -> block.file().getFileName() + "_").toList();
    undo = sendsFirstPacket ? afterFirstPacket(cluster, blocks) : beforeReply();
  }

  private Runnable afterFirstPacket(LocalCluster cluster, List<StoredBlock> blocks) {
    assumeFalse(VersionInfo.getVersion().startsWith("3.3."), "It cannot throttle reads");
    return new SlowNodes(cluster, blocks.stream().map(StoredBlock::node).toList(), this::hold)
        ::close;
  }

  private Runnable beforeReply() {
    DataNodeFaultInjector usual = DataNodeFaultInjector.get();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          /** It is called as a read opens the block's checksums. */
          @Override
          public void throwTooManyOpenFiles() {
            hold();
          }
        });
    return () -> DataNodeFaultInjector.set(usual);
  }

  /** The thread is named for the block that it sends. */
  private void hold() {
    if (names.stream().noneMatch(Thread.currentThread().getName()::contains)) {
      return;
    }
    held.incrementAndGet();
    try {
      released.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException("The node was stopped while it stalled", e);
    }
  }

  public void awaitReads(int count) throws IOException {
    LocalCluster.await(count + " stalled reads", () -> held.get() >= count);
  }

  @Override
  public void close() {
    undo.run();
    released.countDown();
  }
}
