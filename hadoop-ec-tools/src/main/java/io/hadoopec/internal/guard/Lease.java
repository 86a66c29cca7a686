package io.hadoopec.internal.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.UUID;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A note in HDFS that says which guard is at work on a set of paths, how far its scrub has got, and
 * what that has found that is not healed yet.
 *
 * <p>It only saves work. Two guards at work do no harm, so the last writer wins, and a guard that
 * cannot write the note works all the same. Each goes by its own clock.
 */
public final class Lease {
  private static final String XATTR = "trusted.hadoop-ec.guard";
  private static final Duration LONGEST_BEAT = Duration.ofSeconds(5);
  private static final int MISSED_BEATS = 4;

  /** An xattr takes 16 KiB. */
  private static final int ROOM_FOR_CHORES = 9000;

  private static final Gson GSON = new Gson();

  /** {@code holder} is empty once that has stopped. */
  record Note(
      String holder,
      long beat,
      long beatMillis,
      long minBytes,
      Schedule.@Nullable Place scrub,
      @Nullable List<Open> open) {}

  /** A chore whose groups lie from {@code first} up to {@code end}. */
  private record Open(Chore.Kind kind, String path, long fileId, int first, int end, int margin) {
    Chore chore() {
      BitSet groups = new BitSet();
      groups.set(first, end);
      return new Chore(kind, path, fileId, groups, margin, "an earlier guard found it damaged");
    }
  }

  private final Guard guard;
  private final DistributedFileSystem fs;
  private final Path directory;
  private final String self = NetUtils.getLocalHostname() + " " + UUID.randomUUID();
  private volatile Schedule.@Nullable Place place;
  private volatile List<Open> open = List.of();
  private volatile boolean isHeld;

  Lease(Guard guard) {
    this.guard = guard;
    fs = guard.cluster().fs();
    String roots = GSON.toJson(new TreeSet<>(guard.roots()));
    directory =
        new Path(
            guard.cluster().seals().guards(),
            UUID.nameUUIDFromBytes(roots.getBytes(UTF_8)).toString());
  }

  /**
   * The largest {@code --min-size} of the guards that have run here. 0 for a user who may not know.
   */
  public static long minBytes(HdfsCluster cluster) throws IOException {
    long most = 0;
    try {
      for (FileStatus one : cluster.fs().listStatus(cluster.seals().guards())) {
        most = Math.max(most, read(cluster.fs(), one.getPath()).map(Note::minBytes).orElse(0L));
      }
    } catch (FileNotFoundException | AccessControlException none) {
      return 0;
    }
    return most;
  }

  Duration beat() {
    return ObjectUtils.min(guard.timing().check(), LONGEST_BEAT);
  }

  Schedule.@Nullable Place place() {
    return place;
  }

  List<Chore> chores() {
    return open.stream().filter(one -> one.kind != null).map(Open::chore).toList();
  }

  /** Keeps the first chores that fit, of those that no survey would find again. */
  void keep(Schedule.@Nullable Place reached, List<Agenda.Entry> entries) {
    List<Open> kept = new ArrayList<>();
    int room = ROOM_FOR_CHORES;
    for (Agenda.Entry entry : entries) {
      Chore chore = entry.chore();
      if (room > 0 && (chore.kind() == Chore.Kind.ARCHIVE || !chore.groups().isEmpty())) {
        Open one =
            new Open(
                chore.kind(),
                chore.path(),
                chore.fileId(),
                Math.max(0, chore.groups().nextSetBit(0)),
                chore.groups().length(),
                chore.margin());
        room -= GSON.toJson(one).getBytes(UTF_8).length + 1;
        if (room > 0) {
          kept.add(one);
        }
      }
    }
    place = reached;
    open = kept;
  }

  /** Returns once no other guard is at work on these paths. */
  void await() throws InterruptedIOException {
    Note seen = null;
    long seenAt = 0;
    for (; ; Interrupts.sleep(beat())) {
      Note now;
      try {
        now = look().orElse(null);
      } catch (IOException e) {
        Interrupts.check(e);
        guard.stumble("Holding the lease", e);
        seenAt = System.nanoTime();
        continue;
      }
      adopt(now);
      if (now == null || now.holder.isEmpty() || (now.equals(seen) && hasLapsed(now, seenAt))) {
        break;
      } else if (seen == null) {
        guard
            .listener()
            .said("standing-by", "standing by for the guard on " + now.holder.split(" ", 2)[0]);
      }
      seenAt = now.equals(seen) ? seenAt : System.nanoTime();
      seen = now;
    }
    if (seen != null) {
      guard.listener().said("taking-over", "taking over, since the other guard has stopped");
    }
    claim();
  }

  private void adopt(@Nullable Note note) {
    place = note == null ? null : note.scrub;
    open = note == null || note.open == null ? List.of() : note.open;
  }

  private static boolean hasLapsed(Note note, long seenAt) {
    return System.nanoTime() - seenAt
        > Duration.ofMillis(Math.max(1000, note.beatMillis) * MISSED_BEATS).toNanos();
  }

  private void claim() throws InterruptedIOException {
    try {
      write(self);
    } catch (IOException e) {
      Interrupts.check(e);
      guard.stumble("Holding the lease", e);
    }
  }

  /** Returns false if another guard has taken over. */
  boolean renew() throws IOException {
    String holder = look().map(Note::holder).orElse("");
    if (isHeld && !holder.isEmpty() && !holder.equals(self)) {
      isHeld = false;
      return false;
    }
    write(self);
    return true;
  }

  /** Lets the next guard start at once, and go on with the scrub. */
  void release() {
    try {
      if (isHeld) {
        write("");
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(Lease.class).debug("The lease is left to lapse", e);
    }
  }

  private Optional<Note> look() throws IOException {
    // This does nothing until a ticket from a keytab is in the last fifth of its life.
    UserGroupInformation.getLoginUser().checkTGTAndReloginFromKeytab();
    Optional<Note> note = read(fs, directory);
    guard.board().heardFromNameNode();
    return note;
  }

  private static Optional<Note> read(DistributedFileSystem fs, Path directory) throws IOException {
    try {
      return Optional.ofNullable(fs.getXAttrs(directory).get(XATTR))
          .map(value -> GSON.fromJson(new String(value, UTF_8), Note.class))
          .filter(note -> note.holder != null);
    } catch (FileNotFoundException | AccessControlException | JsonParseException none) {
      return Optional.empty();
    }
  }

  private void write(String holder) throws IOException {
    if (!fs.exists(directory)) {
      guard.cluster().seals().prepare(directory);
    }
    Note note =
        new Note(
            holder, System.nanoTime(), beat().toMillis(), guard.sealer().minBytes(), place, open);
    fs.setXAttr(directory, XATTR, GSON.toJson(note).getBytes(UTF_8));
    isHeld = !holder.isEmpty();
  }
}
