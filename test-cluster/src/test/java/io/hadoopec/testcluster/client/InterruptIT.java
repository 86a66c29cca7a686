package io.hadoopec.testcluster.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.Stall;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.test.GenericTestUtils.LogCapturer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** An interrupt ends every read, wait and command, and is never taken for damage. */
class InterruptIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory -> new LocalCluster(ClusterExtension.shippedSettings(), directory, 10));

  private static final int MIB = 1 << 20;

  private final LocalCluster cluster = CLUSTER.get();
  private final LogCapturer log = LogCapturer.captureLogs(LoggerFactory.getLogger("io.hadoopec"));

  @AfterEach
  void stopCapturing() {
    log.stopCapturing();
  }

  /** Work on a thread of its own. */
  private record Work<T>(Thread thread, FutureTask<T> task) {
    static <T> Work<T> start(Callable<T> work) {
      FutureTask<T> task = new FutureTask<>(work);
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      thread.start();
      return new Work<>(thread, task);
    }

    /** Hadoop's own timeouts are a minute, so only the interrupt can end a wait sooner. */
    T interrupt() throws Exception {
      thread.interrupt();
      return task.get(45, TimeUnit.SECONDS);
    }
  }

  /** Returns whether the thread is still marked as interrupted. */
  private static boolean scanUntilInterrupted(
      FSDataInputStream in, boolean isPositional, Runnable onRead) throws IOException {
    byte[] bytes = new byte[6 * MIB];
    try {
      while (true) {
        if (isPositional) {
          in.readFully(0, bytes);
        } else {
          in.seek(in.available() < bytes.length ? 0 : in.getPos());
          in.readFully(bytes);
        }
        onRead.run();
      }
    } catch (InterruptedIOException e) {
      return Thread.interrupted();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void scanOfHealthyFileStopsEveryTime(boolean isPositional) throws Exception {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, 24 * MIB);
    Random random = new Random(8);
    for (int i = 0; i < 30; i++) {
      try (FSDataInputStream in = cluster.fs().open(file.path())) {
        CountDownLatch reading = new CountDownLatch(1);
        Work<Boolean> scan =
            Work.start(() -> scanUntilInterrupted(in, isPositional, reading::countDown));
        reading.await();
        LockSupport.parkNanos(random.nextInt(10_000_000));
        assertThat(scan.interrupt()).isTrue();
        int at = (int) in.getPos();
        assertThat(
                Arrays.mismatch(in.readAllBytes(), Arrays.copyOfRange(file.bytes(), at, 24 * MIB)))
            .isEqualTo(-1);
      }
    }
    assertThat(log.getOutput()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "false, false, false",
    "true, false, false",
    "false, true, false",
    "true, true, false",
    "false, false, true",
    "true, false, true",
    "false, true, true",
    "true, true, true"
  })
  void readThatWaitsForStalledNodeStopsAndBlamesNobody(
      boolean isPositional, boolean isRecovering, boolean hasBegun) throws Exception {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, 12 * MIB);
    try (FSDataInputStream in = cluster.fs().open(file.path())) {
      if (isRecovering) {
        for (StoredBlock block : file.blocks(0, 6, 7, 8)) {
          Disks.corrupt(block, MIB + 4096L * block.index());
        }
        in.readFully(6 * MIB, new byte[MIB]);
        log.clearOutput();
      }
      try (Stall stall = new Stall(cluster, file.blocks(1), hasBegun)) {
        Work<Boolean> scan = Work.start(() -> scanUntilInterrupted(in, isPositional, () -> {}));
        stall.awaitReads(1);
        assertThat(scan.interrupt()).isTrue();
      }
      assertThat(in.getPos()).isZero();
      assertThat(Arrays.mismatch(in.readNBytes(6 * MIB), file.bytes())).isEqualTo(6 * MIB);
    }
    assertThat(log.getOutput()).isEmpty();
  }

  private static boolean isAnyThreadIn(String method) {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Stream::of)
        .anyMatch(frame -> (frame.getClassName() + "." + frame.getMethodName()).contains(method));
  }

  private void assertEndsWhenInterruptedIn(String method, String command) throws Exception {
    Work<HdfsShell.Exit> work = Work.start(() -> CLUSTER.hadoopEc(command.split(" ")));
    LocalCluster.await(method, () -> work.task().isDone() || isAnyThreadIn(method));
    assertThat(work.interrupt().require(3))
        .contains("Interrupted")
        .doesNotContain("damaged", "failed", "missing");
    LocalCluster.await("the end of " + method, () -> !isAnyThreadIn(method));
    assertThat(log.getOutput()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"scrub", "scrub --repair", "seal"})
  void commandThatWaitsForItsThrottleStops(String command) throws Exception {
    TestFile file = TestFile.write(cluster, Policies.RS_6_3, 6 * MIB);
    Map<String, String> written = cluster.digests(file.path());

    assertEndsWhenInterruptedIn("Throttle.accept", command + " --bandwidth 1k /");

    assertThat(cluster.digests(file.path())).isEqualTo(written);
    assertThat(CLUSTER.seals()).isEmpty();
  }

  /** Hadoop swallows an interrupt while it waits to close a file. */
  @Test
  void commandThatWaitsToCloseAFileStops() throws Exception {
    TestFile.write(cluster, Policies.RS_6_3, 1000);
    cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::pauseIBR);
    Configuration conf = new Configuration(cluster.conf());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    Work<HdfsShell.Exit> work = Work.start(() -> new HdfsShell(conf).hadoopEc("seal", "/"));
    try {
      LocalCluster.await("the wait", () -> isAnyThreadIn("DFSOutputStream.completeFile"));
      assertThat(work.interrupt().require(3)).contains("Interrupted");
    } finally {
      cluster.hadoop().getDataNodes().forEach(DataNodeTestUtils::resumeIBR);
    }
  }

  @Test
  void archiveCommandStopsAndLeavesTheArchiveFree(@TempDir java.nio.file.Path local)
      throws Exception {
    java.nio.file.Path endless = local.resolve("endless");
    try (RandomAccessFile sparse = new RandomAccessFile(endless.toFile(), "rw")) {
      sparse.setLength(64L << 30);
    }
    CLUSTER.hadoopEc(0, "archive", "create", "/vault", "--alpha", "1");

    assertEndsWhenInterruptedIn("SegmentWriter.add", "archive put /vault " + endless.toUri());

    assertThat(cluster.fs().globStatus(new Path("/vault/staging-*"))).isEmpty();
    CLUSTER.hadoopEc(0, "archive", "repair", "--wait", "0", "/vault");
  }

  @ParameterizedTest
  @CsvSource({
    "ReadPlanner.search, plan star -k 13 --effort 100000",
    "ReadPlanner.search, plan all -k 13 --effort 100000",
    "Turns.measure, bench",
    "simulate.Redundancy, simulate --blocks 5000000"
  })
  @Tag("long")
  void commandThatOnlyComputesStops(String method, String command) throws Exception {
    assertEndsWhenInterruptedIn(method, command);
  }
}
