package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * Writes puts anew, in the newest format and without their removed members. Each takes the place of
 * the old one in a single rename, so a run that is killed keeps the puts that it has finished.
 */
public final class Rewriter {
  /**
   * What a run has done.
   *
   * @param freedBytes of removed members
   */
  public record Summary(int puts, long freedBytes) {}

  private final Transaction transaction;
  private final Archive archive;

  private Rewriter(Transaction transaction) throws IOException {
    this.transaction = transaction;
    archive = transaction.begin();
  }

  /** Frees the bytes of removed members. A put that cannot be read is named, and left as it is. */
  public static Summary compact(
      Store store, Path directory, Duration patience, Inspector.Listener listener)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Rewriter rewriter = new Rewriter(transaction);
      Archive archive = rewriter.archive;
      return rewriter.rewrite(
          archive.puts().stream().filter(archive::hasRemovals).toList(), listener);
    }
  }

  /** Moves an archive to the newest format. A put that cannot be read stays in the old one. */
  public static Summary migrate(
      Store store, Path directory, Duration patience, Inspector.Listener listener)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Rewriter rewriter = new Rewriter(transaction);
      Archive archive = rewriter.archive;
      if (archive.format() == Format.FIRST) {
        rewriter.raiseFormat();
      }
      return rewriter.rewrite(
          archive.puts().stream().filter(put -> put.format() == Format.FIRST).toList(), listener);
    }
  }

  /** This comes first, so that a release which knows only format 1 never meets a later put. */
  private void raiseFormat() throws IOException {
    Lattice lattice = archive.lattice();
    archive.requireWhole();
    if (Creation.bestFormat(lattice) == Format.FIRST) {
      throw new IOException(
          lattice
              + " has so many strands that format 2 would waste space on closing them. Put the members into a new archive with a smaller p.");
    }
    Creation.tryPlacement(archive.store(), archive.directory(), Format.NEWEST, lattice);
    transaction.commit(
        new Path(archive.directory(), Format.marker(Format.FIRST, lattice)),
        Format.marker(Format.NEWEST, lattice));
  }

  private Summary rewrite(List<Put> puts, Inspector.Listener listener) throws IOException {
    archive.gaps().forEach(listener::gap);
    int done = 0;
    long freed = 0;
    for (Put put : puts) {
      if (!transaction.mayReplace(put)) {
        listener.failed(
            "Put %s stays as it is, because this user may not delete %s. Its owner or the superuser can write it anew."
                .formatted(put.number(), put.directory()));
        continue;
      }
      Path staged = transaction.stageDirectory("put");
      try {
        freed += rewrite(put, staged);
        done++;
        // A node that was full may have room now.
        archive.store().dataNodes().forgetRefusals();
      } catch (LostException e) {
        listener.gap("Put " + put.number() + " stays as it is. " + e.getMessage());
        transaction.discard(List.of(staged));
      }
    }
    return new Summary(done, freed);
  }

  private long rewrite(Put put, Path staged) throws IOException {
    if (put.generation() == Format.MAX_GENERATION) {
      throw new IOException(put.directory() + " has been written anew as often as it can be.");
    }
    List<Member> kept = archive.members(put);
    List<Member> moved = new ArrayList<>();
    long length = 0;
    for (Member member : kept) {
      moved.add(member.at(length));
      length += member.length();
    }
    byte[] index =
        new PutWriter(archive, Format.NEWEST, staged).write(moved, () -> new Kept(archive, kept));
    transaction.replace(put, staged, Format.put(put.number(), put.generation() + 1, index));
    return archive.index(put.number()).length() - length;
  }

  private static final class Kept implements PutWriter.Content {
    private final MemberReader reader;
    private final List<Member> members;

    Kept(Archive archive, List<Member> members) {
      reader = new MemberReader(archive);
      this.members = members;
    }

    @Override
    public void read(int member, long position, ByteBuffer into, long ahead) throws IOException {
      reader.read(members.get(member), position, into, ahead);
    }

    @Override
    public void close() {
      reader.close();
    }
  }
}
