package io.hadoopec.testcluster.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.FsPermission;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Removal, compaction and the move to format 2, on a cluster that is too small for alpha 1. */
@Tag("long")
class ArchiveChangeIT {
  private static ArchiveRig rig;

  @BeforeAll
  static void start() throws IOException {
    rig = new ArchiveRig(2);
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @Test
  void removedMemberIsGoneAtOnceAndCompactionFreesItsBytesUnderAReader() throws IOException {
    rig.source("/logs/2019/a", 500_000);
    byte[] kept = rig.source("/logs/2025", 3_000_000);
    assertThat(rig.run(0, "create", "/r", "--alpha", "1"))
        .contains("is any 2 of 6 or more", "any 1 DataNode loses nothing", "of a rack may lose");
    rig.run(0, "put", "/r", "/logs");
    assertThat(rig.run(3, "rm", "/r", "logs/2019")).contains("Add --recursive");
    assertThat(rig.run(3, "rm", "/r", "logs/2025", "absent")).contains("no member named absent");
    assertThat(rig.run(0, "rm", "-r", "/r", "logs/2019", "logs/2019/a")).contains("2 members");
    assertThat(rig.run(0, "ls", "/r", "--json"))
        .contains("\"removedBytes\":500000")
        .doesNotContain("2019/", "2019\"");
    assertThatThrownBy(() -> rig.read("ae:///r/logs/2019/a"))
        .isInstanceOf(FileNotFoundException.class);

    long before = rig.fs.getContentSummary(new Path("/r")).getLength();
    Path put = rig.pack("/r", "h0").getParent();
    rig.fs.setOwner(put, "ann", "staff");
    rig.fs.setPermission(put, new FsPermission("700"));
    List<AclEntry> acl = AclEntry.parseAclSpec("user:spark:r--,group::---", true);
    for (Path file : rig.files(put.toString())) {
      rig.fs.modifyAclEntries(file, acl);
    }
    Path member = new Path("ae:///r/logs/2025");
    try (InputStream in = member.getFileSystem(rig.cluster.conf()).open(member)) {
      assertThat(in.read()).isEqualTo(kept[0] & 0xFF);
      assertThat(rig.run(0, "compact", "/r", "--json"))
          .contains("\"puts\":1,\"freedBytes\":500000");
      assertThat(Arrays.mismatch(in.readAllBytes(), Arrays.copyOfRange(kept, 1, kept.length)))
          .isEqualTo(-1);
    }
    assertThat(before - rig.fs.getContentSummary(new Path("/r")).getLength())
        .isGreaterThan(990_000);
    assertThat(names("/r/*")).hasSize(3);
    FileStatus rewritten = rig.fs.getFileStatus(rig.pack("/r", "h0").getParent());
    assertThat(rewritten.getOwner() + " " + rewritten.getPermission()).isEqualTo("ann rwx------");
    assertThat(rig.fs.getAclStatus(rig.pack("/r", "h0")).getEntries()).isEqualTo(acl);
    rig.run(0, "verify", "/r");
  }

  @Test
  void anotherUsersPutIsLeftAloneAndStopsNoLaterCommand() throws Exception {
    rig.source("/ann/hers", 1000);
    rig.source("/ann/theirs", 1000);
    rig.fs.setOwner(new Path("/ann"), "ann", "staff");
    rig.runAsAnn(0, "create", "/ann/a", "--alpha", "1");
    rig.run(0, "put", "/ann/a", "/ann/theirs");
    rig.runAsAnn(0, "put", "/ann/a", "/ann/hers");
    rig.runAsAnn(0, "rm", "/ann/a", "hers", "theirs");

    assertThat(rig.runAsAnn(1, "compact", "/ann/a"))
        .contains("Put 1 stays as it is", "may not delete", "Wrote 1 put", "any 1 DataNode");
    rig.runAsAnn(0, "repair", "/ann/a");

    // As if the superuser's compaction had been killed just after its commit.
    Path old = rig.pack("/ann/a", "h0").getParent();
    FileUtil.copy(rig.fs, old, rig.fs, new Path("/theirs"), false, rig.cluster.conf());
    rig.run(0, "compact", "/ann/a");
    rig.fs.rename(new Path("/theirs"), old);
    rig.runAsAnn(0, "repair", "/ann/a");
    assertThat(rig.fs.exists(old)).isTrue();
  }

  @Test
  void repairNamesCompactWhereOnlyRemovedMembersAreLost() throws IOException {
    byte[] safe = rig.source("/gone/safe", 20 * ArchiveRig.BLOCK);
    rig.source("/gone/unlucky", 400 * ArchiveRig.BLOCK);
    rig.run(0, "create", "/lost", "--alpha", "1");
    rig.run(0, "put", "/lost", "/gone");
    for (String pack : List.of("data2", "h0", "h1", "h2")) {
      rig.fs.delete(rig.pack("/lost", pack), false);
    }
    assertThat(rig.run(1, "repair", "/lost")).contains("lost  gone/unlucky");
    rig.run(0, "rm", "/lost", "gone/unlucky");

    assertThat(rig.run(1, "repair", "/lost")).contains("Run archive compact");

    assertThat(rig.run(0, "compact", "/lost")).contains("run archive verify");
    rig.run(0, "verify", "/lost");
    assertThat(rig.read("ae:///lost/gone/safe")).isEqualTo(safe);
  }

  @Test
  void nameCanBePutAgainAndWhatAKilledCompactionLeftBringsNothingBack() throws IOException {
    rig.source("/v1/name", 5000);
    byte[] later = rig.source("/v2/name", 6000);
    rig.run(0, "create", "/k", "--alpha", "1");
    rig.run(0, "put", "/k", "/v1/name");
    rig.run(0, "rm", "/k", "name");
    rig.run(0, "put", "/k", "/v2/name");
    Path old = rig.pack("/k", "h0").getParent();
    FileUtil.copy(rig.fs, old, rig.fs, new Path("/old"), false, rig.cluster.conf());
    rig.run(0, "compact", "/k");
    List<String> compacted = names("/k/*");

    // As if it had been killed just after its commit.
    rig.fs.rename(new Path("/old"), old);
    rig.fs.createNewFile(new Path("/k/removed-000001-000001-000000"));
    assertThat(rig.read("ae:///k/name")).isEqualTo(later);
    assertThat(rig.run(0, "compact", "/k")).contains("0 puts");
    assertThat(names("/k/*")).isEqualTo(compacted);
  }

  @Test
  void putThatCannotBeReadStaysInFormatOneUntilItsLostMemberIsRemoved() throws IOException {
    byte[] safe = rig.source("/m/safe", 20 * ArchiveRig.BLOCK);
    rig.source("/m/unlucky", 20 * ArchiveRig.BLOCK);
    byte[] other = rig.source("/other", 10);
    rig.run(0, "create", "/half", "--alpha", "1", "--format", "1");
    rig.run(0, "put", "/half", "/m");
    rig.run(0, "put", "/half", "/other");
    assertThat(rig.run(3, "rm", "/half", "other")).contains("Run archive migrate first");
    rig.rot("/half", "data", 30, 31);
    rig.rot("/half", "h", 30);

    assertThat(rig.run(1, "migrate", "/half"))
        .contains("Put 1 stays as it is", "m/unlucky", "Wrote 1 put");
    assertThat(names("/half/format-*")).containsExactly("format-2-ae-1-1-0");
    assertThat(rig.read("ae:///half/m/safe")).isEqualTo(safe);
    assertThat(rig.read("ae:///half/other")).isEqualTo(other);

    rig.run(0, "rm", "/half", "m/unlucky");
    assertThat(rig.run(0, "migrate", "/half")).contains("Wrote 1 put", "in format 2");
    assertThat(rig.read("ae:///half/m/safe")).isEqualTo(safe);
    rig.run(0, "verify", "/half");
  }

  @Test
  void codeWithVeryManyStrandsStaysInFormatOne() throws IOException {
    rig.run(0, "create", "/wide", "--alpha", "1", "--format", "1");
    rig.fs.rename(new Path("/wide/format-1-ae-1-1-0"), new Path("/wide/format-1-ae-2-2-1000"));
    assertThat(rig.run(3, "migrate", "/wide")).contains("would waste space");
    assertThat(names("/wide/format-*")).containsExactly("format-1-ae-2-2-1000");
  }

  @Test
  void fileContextReadsAMemberWithItsOwnerModeAndTime(@TempDir java.nio.file.Path local)
      throws IOException {
    java.nio.file.Path source = Files.createDirectory(local.resolve("tree")).resolve("a:b");
    Files.writeString(source, "text");
    Files.setPosixFilePermissions(source, PosixFilePermissions.fromString("rwxr-----"));
    Files.setLastModifiedTime(source, FileTime.fromMillis(1_000_000));
    rig.run(0, "create", "/context", "--alpha", "1");
    rig.run(0, "put", "/context", source.getParent().toUri().toString());
    FileContext context = FileContext.getFileContext(rig.cluster.conf());
    for (String root : List.of("ae://", "ae://hdfs-" + rig.fs.getUri().getAuthority())) {
      FileStatus status = context.listStatus(new Path(root + "/context/tree")).next();
      assertThat(status.getOwner()).isEqualTo(Files.getOwner(source).getName());
      assertThat(status.getPermission()).hasToString("rwxr-----");
      assertThat(status.getModificationTime()).isEqualTo(1_000_000);
      try (InputStream in = context.open(status.getPath())) {
        assertThat(in).hasContent("text");
      }
      assertThat(context.getFileBlockLocations(status.getPath(), 0, 4)[0].getNames())
          .containsExactly(rig.node(rig.pack("/context", "data0")).getXferAddr());
      assertThatThrownBy(() -> context.delete(status.getPath(), false))
          .hasMessageContaining("read-only");
    }
  }

  @Test
  void killedMigrationAndKilledCompactionLoseNothingAndCanBeRunAgain() throws Exception {
    byte[] first = rig.source("/first", 1000);
    byte[] big = rig.source("/second/big", 120_000_000);
    rig.source("/second/expired", 1000);
    rig.run(0, "create", "/killed", "--alpha", "1", "--format", "1");
    rig.run(0, "put", "/killed", "/first");
    rig.run(0, "put", "/killed", "/second");
    rig.cluster.hadoop().setLeasePeriod(1000, 1_200_000);
    try {
      killWhileItWritesPutTwo("migrate");
      assertThat(names("/killed/put-*"))
          .as("one of each format")
          .extracting(String::length)
          .containsExactly(50, 43);
      rig.run(0, "verify", "/killed");
      assertThat(rig.run(0, "migrate", "/killed")).contains("Wrote 1 put");

      rig.run(0, "rm", "/killed", "second/expired");
      killWhileItWritesPutTwo("compact");
      assertThat(rig.run(0, "ls", "/killed")).doesNotContain("expired");
      assertThat(Arrays.mismatch(rig.read("ae:///killed/second/big"), big)).isEqualTo(-1);
      assertThat(rig.run(0, "compact", "/killed")).contains("Wrote 1 put");
    } finally {
      rig.cluster.hadoop().setLeasePeriod(60_000, 1_200_000);
    }
    rig.run(0, "verify", "/killed");
    assertThat(rig.read("ae:///killed/first")).isEqualTo(first);
    assertThat(Arrays.mismatch(rig.read("ae:///killed/second/big"), big)).isEqualTo(-1);
    assertThat(names("/killed/*")).hasSize(4);
  }

  private static void killWhileItWritesPutTwo(String command) throws Exception {
    try (Jvm writer = rig.start(command, "/killed")) {
      LocalCluster.await(
          "a pack",
          () ->
              !writer.isAlive()
                  || (!names("/killed/put-000001-000001-*").isEmpty()
                      && !names("/killed/staging-*/put/pack*").isEmpty()));
      assertThat(writer.killAfter(Duration.ZERO)).isEqualTo(Jvm.KILLED);
    }
  }

  private static List<String> names(String glob) throws IOException {
    return Stream.of(rig.fs.globStatus(new Path(glob)))
        .map(status -> status.getPath().getName())
        .toList();
  }
}
