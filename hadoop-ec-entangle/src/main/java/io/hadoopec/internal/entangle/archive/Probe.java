package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.BlockMissingException;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Reads ranges of one file, and tells damage to the file from a failure to reach its NameNode. */
final class Probe implements Closeable {
  private final FileSystem fs;
  private final Path path;
  private @Nullable FSDataInputStream in;

  Probe(FileSystem fs, Path path) {
    this.fs = fs;
    this.path = path;
  }

  /** Null if any of the range is damaged or out of reach. */
  byte @Nullable [] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    return read(offset, bytes, length, false) ? bytes : null;
  }

  /**
   * Likewise, into the start of an array.
   *
   * @param isOpenEnded whether the DataNode should go on sending, for the reads that will follow
   */
  boolean read(long offset, byte[] bytes, int length, boolean isOpenEnded) throws IOException {
    Interrupts.check();
    try {
      if (!isOpenEnded || !stream(offset, bytes, length)) {
        opened().readFully(offset, bytes, 0, length);
      }
      return true;
    } catch (FileNotFoundException
        | BlockMissingException
        | ChecksumException
        | EOFException damage) {
      Interrupts.check();
      // A stream never goes back to a DataNode that failed it, so the next read needs a new one.
      close();
      return false;
    }
  }

  /** A stream has many ways to fail, so a positional read is left to say what is wrong. */
  private boolean stream(long offset, byte[] bytes, int length) throws IOException {
    FSDataInputStream stream = opened();
    try {
      if (stream.getPos() != offset) {
        stream.seek(offset);
      }
      stream.readFully(bytes, 0, length);
      return true;
    } catch (IOException e) {
      Interrupts.check(e);
      close();
      return false;
    }
  }

  private FSDataInputStream opened() throws IOException {
    if (in == null) {
      in = fs.open(path);
    }
    return in;
  }

  @Override
  public void close() {
    IOUtils.closeStream(in);
    in = null;
  }
}
