package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file or directory in an archive.
 *
 * @param name its path below the archive, with no slash at either end
 * @param put the number of the put that added it
 * @param offset where its bytes start among those of its put
 * @param modified in milliseconds since 1970
 * @param access null if it was put in format 1, which does not keep that
 */
public record Member(
    String name,
    boolean isDirectory,
    int put,
    long offset,
    long length,
    long modified,
    @Nullable Access access) {
  /** The same, in a put that has been written anew. */
  Member at(long newOffset) {
    return new Member(name, isDirectory, put, newOffset, length, modified, access);
  }

  /** The name of its directory, which is empty at the top. */
  String parent() {
    return name.substring(0, Math.max(0, name.lastIndexOf('/')));
  }

  /** Throws unless the name can only lead downwards from a directory. */
  static void checkName(String name) throws IOException {
    String path = "/" + name + "/";
    if (Stream.of("//", "/./", "/../", "\0").anyMatch(path::contains)
        || !UTF_8.newEncoder().canEncode(name)) {
      throw new IOException("'" + name + "' cannot be the name of a member.");
    }
    if (name.getBytes(UTF_8).length > Format.MAX_NAME_BYTES) {
      throw new IOException(
          "The name " + name + " has more than " + Format.MAX_NAME_BYTES + " bytes.");
    }
  }

  /** A name below a directory. Unlike Hadoop's own way, it takes a colon as part of the name. */
  public static Path below(Path directory, String name) {
    URI uri = directory.toUri();
    return new Path(
        uri.getScheme(), uri.getAuthority(), uri.getPath().replaceFirst("/$", "") + "/" + name);
  }
}
