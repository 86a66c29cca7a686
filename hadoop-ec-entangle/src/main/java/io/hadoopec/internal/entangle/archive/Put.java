package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The directory of one put, whose name holds the digest of its index.
 *
 * @param generation 0 in format 1, and one more each time that the put is written anew
 */
record Put(int number, int generation, Path directory, String digest) {
  /** A longer copy is held in memory only once its digest has been found right. */
  private static final int PIECE = 4 << 20;

  /** By its name alone. */
  static Optional<Put> at(Path directory) {
    Matcher name = Format.PUT.matcher(directory.getName());
    if (!name.matches()) {
      return Optional.empty();
    }
    int generation = name.group(2) == null ? 0 : Integer.parseInt(name.group(2));
    return Optional.of(
        new Put(Integer.parseInt(name.group(1)), generation, directory, name.group(3)));
  }

  int format() {
    return generation == 0 ? Format.FIRST : Format.NEWEST;
  }

  Layout layout(Lattice lattice) {
    return Format.layout(format(), lattice);
  }

  Group packs(int segment, Lattice lattice) {
    return Group.ofPacks(Format.packs(directory, segment, layout(lattice)), layout(lattice));
  }

  List<Path> indexCopies(Lattice lattice) {
    return Format.indexCopies(directory, lattice);
  }

  List<Group> indexGroups(Lattice lattice) {
    return Format.indexGroups(directory, layout(lattice));
  }

  /** Null if this copy is not the index. */
  byte @Nullable [] readCopy(FileSystem fs, Path copy) throws IOException {
    try (Probe probe = new Probe(fs, copy)) {
      long length = fs.getFileStatus(copy).getLen();
      if (length > PIECE && !digest.equals(digestOf(fs, copy))) {
        return null;
      }
      byte[] bytes = probe.read(0, (int) length);
      return bytes != null && Format.hexDigest(bytes).equals(digest) ? bytes : null;
    } catch (FileNotFoundException gone) {
      return null;
    }
  }

  /** Null if the file cannot be read, or is too long for an index. */
  static @Nullable String digestOf(FileSystem fs, Path copy) throws IOException {
    try (Probe probe = new Probe(fs, copy)) {
      long length = fs.getFileStatus(copy).getLen();
      if (length > Format.MAX_INDEX_BYTES) {
        return null;
      }
      MessageDigest sum = Format.sha256();
      for (long at = 0; at < length; at += PIECE) {
        byte[] piece = probe.read(at, (int) Math.min(PIECE, length - at));
        if (piece == null) {
          return null;
        }
        sum.update(piece);
      }
      return HexFormat.of().formatHex(sum.digest(), 0, Format.DIGEST);
    } catch (FileNotFoundException gone) {
      return null;
    }
  }

  /** From the first good copy. */
  byte[] readIndex(Store store, Lattice lattice) throws IOException {
    for (Path copy : indexCopies(lattice)) {
      byte[] bytes = readCopy(store.unchecked(), copy);
      if (bytes != null) {
        return bytes;
      }
    }
    throw new LostException("The index of " + directory);
  }
}
