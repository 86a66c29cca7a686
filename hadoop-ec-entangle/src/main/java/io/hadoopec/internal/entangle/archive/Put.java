package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The directory of one put, whose name holds the digest of its index. */
record Put(int number, Path directory, String digest) {
  /** Null if this copy is not the index. */
  byte @Nullable [] readCopy(FileSystem fs, Path copy) throws IOException {
    byte[] bytes = readWhole(fs, copy);
    return bytes != null && Format.hexDigest(bytes).equals(digest) ? bytes : null;
  }

  /** Null if the file cannot be read. */
  static byte @Nullable [] readWhole(FileSystem fs, Path copy) throws IOException {
    try (Probe probe = new Probe(fs, copy)) {
      long length = fs.getFileStatus(copy).getLen();
      return length > Format.MAX_INDEX_BYTES ? null : probe.read(0, (int) length);
    } catch (FileNotFoundException gone) {
      return null;
    }
  }

  /** From the first good copy. */
  byte[] readIndex(Store store, Lattice lattice) throws IOException {
    for (List<Path> group : Format.indexGroups(directory, lattice)) {
      for (Path copy : group) {
        byte[] bytes = readCopy(store.unchecked(), copy);
        if (bytes != null) {
          return bytes;
        }
      }
    }
    throw new LostException("The index of " + directory);
  }
}
