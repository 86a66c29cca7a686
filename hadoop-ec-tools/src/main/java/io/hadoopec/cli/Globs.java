package io.hadoopec.cli;

import io.hadoopec.internal.entangle.archive.Sources;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Reads the paths that people type, as {@code hdfs dfs} does. */
final class Globs {
  private Globs() {}

  /** A URI with no path means its root, where Hadoop would take the user's home directory. */
  static Path path(String argument) {
    Path path = new Path(argument);
    return path.toUri().getAuthority() != null && path.toUri().getPath().isEmpty()
        ? new Path(path, "/")
        : path;
  }

  /** What the pattern matches, in order. A path that exists, or has no wildcard, means itself. */
  static List<Path> expand(String argument, Configuration conf) throws IOException {
    Path given = path(argument);
    FileSystem fs = Sources.plain(given.getFileSystem(conf));
    if (!argument.matches("(?s).*[*?\\[{\\\\].*") || fs.exists(given)) {
      return List.of(given);
    }
    FileStatus[] matches = fs.globStatus(given);
    if (matches == null || matches.length == 0) {
      throw new IOException(fs.makeQualified(given) + " does not exist, and matches nothing.");
    }
    return Stream.of(matches).map(FileStatus::getPath).toList();
  }
}
