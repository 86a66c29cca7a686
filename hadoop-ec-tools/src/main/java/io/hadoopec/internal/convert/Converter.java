package io.hadoopec.internal.convert;

import static org.apache.hadoop.hdfs.server.common.HdfsServerConstants.SECURITY_XATTR_UNREADABLE_BY_SUPERUSER;

import io.hadoopec.internal.client.Lineage;
import io.hadoopec.internal.convert.Outcome.State;
import io.hadoopec.internal.convert.Skip.Skipped;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.QuotaExceededException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;

/**
 * Converts one file: it makes a copy in a {@link Stage}, checks it, takes the {@link WriteLock},
 * and renames the copy over the file's id. That rename fails if the file is gone, so it never
 * replaces another one. That holds only while no snapshot has the file.
 */
final class Converter {
  /** How often the file's attributes may change under the lock before it is given up. */
  private static final int MAX_CHANGES = 3;

  private final DFSClient client;
  private final User user;
  private final Criteria criteria;
  private final Stages stages;
  private final Copier copier;
  private final Soundness soundness;

  Converter(
      HdfsCluster cluster, User user, Criteria criteria, Stages stages, LongConsumer onProgress) {
    this.user = user;
    this.criteria = criteria;
    this.stages = stages;
    client = cluster.client();
    copier = new Copier(cluster, user, criteria.target(), onProgress);
    soundness = new Soundness(cluster, criteria.target());
  }

  /** Throws only if the NameNode does not answer, or for an interrupt. */
  Outcome convert(String path, long id) throws IOException {
    FileState file = null;
    try {
      file = FileState.load(client, path, id);
      return convert(file);
    } catch (IOException | RuntimeException e) {
      Interrupts.check(e);
      if (e instanceof Skipped skipped && skipped.reason() != Skip.UNREADABLE) {
        return Outcome.skipped(path, skipped.reason(), Errors.message(e));
      } else if (hasChanged(path, id, Optional.ofNullable(file))) {
        return Outcome.skipped(path, Skip.CHANGED, "");
      }
      return e instanceof Skipped
          ? Outcome.skipped(path, Skip.UNREADABLE, Errors.message(e))
          : Outcome.failed(path, explain(e));
    }
  }

  /** Any step may fail because the file's user did something to it, which is no fault. */
  private boolean hasChanged(String path, long id, Optional<FileState> first) throws IOException {
    try {
      FileState now = FileState.load(client, path, id);
      return first.isPresent() && !now.isStill(first.get());
    } catch (FileNotFoundException e) {
      return true;
    } catch (AccessControlException e) {
      return false;
    }
  }

  private String explain(Exception failure) {
    Exception cause =
        failure instanceof RemoteException remote ? remote.unwrapRemoteException() : failure;
    String message = Errors.message(cause);
    Target target = criteria.target();
    if (Errors.isNoRoom(cause)) {
      return "%s needs %s DataNodes that have room. %s"
          .formatted(target.name(), target.width(), message);
    } else if (cause instanceof QuotaExceededException) {
      return "A quota leaves no room to convert it. " + message;
    }
    return cause instanceof FileNotFoundException
        ? "Its copy was deleted, perhaps by a second run. " + message
        : message;
  }

  private Outcome convert(FileState file) throws IOException {
    requireWanted(file);
    List<Directory> above = Directory.above(client, file.path());
    Directory parent = above.get(above.size() - 1);
    requireRights(file, parent);
    Footprint after = criteria.target().footprint(file.status());
    if (criteria.request().has(Request.Flag.DRY_RUN)) {
      return outcome(file, State.WOULD_CONVERT, after);
    }
    soundness.requireTrustworthy(file);
    Stage stage = stages.create(above, file);
    try {
      Copier.Copy copy = copier.copy(file, parent, stage);
      soundness.awaitAllBlocks(copy.id());
      copier.readBack(copy);
      FileState now = file.reload(client);
      requireUnchanged(now, file);
      requireMaySeal(now);
      boolean isSealed = soundness.checkOrSeal(now, copy.id());
      FileState dressed = dress(copy.id(), now);
      swap(now, dressed, isSealed, stage);
      return outcome(file, State.CONVERTED, dressed.footprint());
    } finally {
      stages.clear(stage);
    }
  }

  private static Outcome outcome(FileState file, State state, Footprint after) {
    return new Outcome(
        file.path(),
        state,
        null,
        "",
        file.status().getLen(),
        file.footprint().rawBytes(),
        after.rawBytes());
  }

  /** A job's task comes to a file long after it was listed. */
  private void requireWanted(FileState file) throws Skipped {
    long now = System.currentTimeMillis();
    Optional<Skip> skip =
        criteria
            .unwanted(file.status(), now)
            .or(() -> file.isOpen() ? Optional.of(Skip.OPEN) : criteria.unwise(file.status(), now));
    if (skip.isPresent()) {
      throw skip.get().exception();
    }
  }

  private void requireRights(FileState file, Directory parent) throws IOException {
    if (!user.controls(file.status())) {
      throw new AccessControlException(
          "It belongs to %s. Only that user or the superuser can convert it."
              .formatted(file.attributes().owner()));
    } else if (!user.isSuperuser()) {
      client.checkAccess(parent.path(), FsAction.WRITE);
    } else if (file.xattrs().containsKey(SECURITY_XATTR_UNREADABLE_BY_SUPERUSER)) {
      throw Skip.UNREADABLE.because("Its owner has closed it to the superuser.");
    }
    requireMaySeal(file);
  }

  private void requireMaySeal(FileState file) throws IOException {
    if (!user.isSuperuser() && !soundness.sealsToKeep(file).isEmpty()) {
      throw Skip.SEALED.exception();
    }
  }

  private static void requireUnchanged(FileState now, FileState earlier) throws Skipped {
    if (!now.isStill(earlier)) {
      throw Skip.CHANGED.exception();
    }
  }

  /** Gives the copy the file's attributes, and returns it as the NameNode then has it. */
  private FileState dress(long copyId, FileState file) throws IOException {
    FileState copy = FileState.load(client, StripedFile.inodePath(copyId), copyId);
    file.attributes().giveXAttrs(client, copy.address(), copy.attributes());
    if (!copy.xattrs().containsKey(Lineage.XATTR)) {
      giveLineage(copy, file);
    }
    file.attributes().giveRest(client, copy.address(), copy.attributes());
    copy = copy.reload(client);
    if (!copy.attributes().equals(file.attributes())
        || (user.isSuperuser() && !copy.hasKeyOf(file))) {
      throw new IOException("The NameNode did not give the copy all of the file's attributes.");
    }
    return copy;
  }

  private void giveLineage(FileState copy, FileState file) throws InterruptedIOException {
    byte[] inherited = file.xattrs().getOrDefault(Lineage.XATTR, new byte[0]);
    try {
      Attributes.setXAttr(
          client,
          copy.address(),
          Lineage.XATTR,
          Lineage.of(copy.blocks(), file.blocks(), inherited));
    } catch (IOException fullOfXAttrs) {
      // The file's open streams then fail, as Hadoop's own do.
      Interrupts.check(fullOfXAttrs);
    }
  }

  private void swap(FileState file, FileState dressed, boolean isSealed, Stage stage)
      throws IOException {
    // Sealing may have taken long, and a lock that is given back costs the file its time.
    FileState now = file.reload(client);
    requireUnchanged(now, file);
    requireWanted(now);
    stage.lock().take(now);
    if (Snapshot.anyHolds(client, user, file.path(), now.status())) {
      throw Skip.SNAPSHOT.exception();
    }
    FileState copy = dressed;
    for (int changes = 0; changes <= MAX_CHANGES; changes++) {
      now = stage.lock().check(file);
      requireUnchanged(now, file);
      if (!isSealed && !soundness.sealsToKeep(now).isEmpty()) {
        break;
      } else if (now.attributes().equals(copy.attributes())) {
        client.rename(copy.address(), file.address(), Options.Rename.OVERWRITE);
        stage.lock().forget();
        return;
      }
      copy = dress(copy.id(), now);
    }
    throw Skip.CHANGED.exception();
  }
}
