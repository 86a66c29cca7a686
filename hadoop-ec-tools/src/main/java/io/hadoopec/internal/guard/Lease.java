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
 * A note in HDFS that says which guard is at work on a set of paths, and how far its scrub has got.
 *
 * <p>It only saves work. Two guards at work do no harm, so the last writer wins, and a guard that
 * cannot write the note works all the same. Each goes by its own clock.
 */
public final class Lease {
  private static final String XATTR = "trusted.hadoop-ec.guard";
  private static final Duration LONGEST_BEAT = Duration.ofSeconds(5);
  private static final int MISSED_BEATS = 4;
  private static final Gson GSON = new Gson();

  /** {@code holder} is empty once that has stopped. */
  private record Note(
      String holder, long beat, long beatMillis, long minBytes, Schedule.@Nullable Place scrub) {}

  private final Guard guard;
  private final DistributedFileSystem fs;
  private final Path directory;
  private final String self = NetUtils.getLocalHostname() + " " + UUID.randomUUID();
  private volatile Schedule.@Nullable Place place;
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

  void keep(Schedule.@Nullable Place reached) {
    place = reached;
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
      place = now == null ? null : now.scrub;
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
        new Note(holder, System.nanoTime(), beat().toMillis(), guard.sealer().minBytes(), place);
    fs.setXAttr(directory, XATTR, GSON.toJson(note).getBytes(UTF_8));
    isHeld = !holder.isEmpty();
  }
}
