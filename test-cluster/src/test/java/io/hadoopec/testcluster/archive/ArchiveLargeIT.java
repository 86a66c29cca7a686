package io.hadoopec.testcluster.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A member of many segments, through commands that have a heap of 256 MiB. */
@Tag("long")
class ArchiveLargeIT {
  private static final long LENGTH = (3L << 30) + 12_345;

  @TempDir java.nio.file.Path local;

  @Test
  void threeGibArePutAndGotDegraded() throws Exception {
    java.nio.file.Path source = local.resolve("large");
    try (RandomAccessFile sparse = new RandomAccessFile(source.toFile(), "rw")) {
      sparse.setLength(LENGTH);
      for (long at = 0; at < LENGTH - Long.BYTES; at += 100_003) {
        sparse.seek(at);
        sparse.write(ByteBuffer.allocate(Long.BYTES).putLong(~at).array());
      }
    }
    try (ArchiveRig rig = new ArchiveRig(3)) {
      rig.run(0, "create", "/a", "--alpha", "1");
      run(rig, "put", "/a", "file://" + source);
      rig.cluster.stop(rig.node(rig.pack("/a", "data0")));
      run(rig, "get", "/a", "large", "file://" + local.resolve("copy"));
    }
    assertThat(Files.mismatch(source, local.resolve("copy"))).isEqualTo(-1);
  }

  private static void run(ArchiveRig rig, String... arguments) throws Exception {
    try (Jvm command = rig.start(arguments)) {
      command.awaitExit(0);
    }
  }
}
