package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.error.Interrupts;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Reads the files of a put, and refuses one that is not as it was listed. */
final class SourceReader implements PutWriter.Content {
  private final Sources sources;
  private @Nullable FSDataInputStream in;
  private int open;
  private long reached;

  SourceReader(Sources sources) {
    this.sources = sources;
  }

  /** The buffer must have an array. */
  @Override
  public void read(int number, long position, ByteBuffer into, long ahead) throws IOException {
    Member member = sources.members().get(number);
    FileSystem fs = sources.fs(number);
    Path path = sources.path(number);
    if (in == null || open != number) {
      close();
      in = fs.open(path);
      open = number;
      reached = 0;
    }
    int count = into.remaining();
    try {
      skip(in, position);
      in.readFully(into.array(), into.arrayOffset() + into.position(), count);
    } catch (EOFException shorter) {
      throw changed(path);
    }
    reached = position + count;
    boolean isAtEnd = reached == member.length();
    if ((isAtEnd && in.read() >= 0)
        || ((isAtEnd || ahead == 0)
            && fs.getFileStatus(path).getModificationTime() != member.modified())) {
      throw changed(path);
    }
  }

  private void skip(FSDataInputStream stream, long position) throws IOException {
    try {
      if (position != reached) {
        stream.seek(position);
      }
    } catch (IOException | UnsupportedOperationException cannotSeek) {
      Interrupts.check(cannotSeek);
      IOUtils.skipFully(stream, position - reached);
    }
  }

  private static IOException changed(Path path) {
    return new IOException(path + " changed while it was being put. Nothing was added.");
  }

  @Override
  public void close() {
    IOUtils.closeStream(in);
    in = null;
  }
}
