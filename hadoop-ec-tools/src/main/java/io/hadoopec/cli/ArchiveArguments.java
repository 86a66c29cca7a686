package io.hadoopec.cli;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Reads the paths and names that the archive commands are given. */
final class ArchiveArguments {
  private ArchiveArguments() {}

  static Path directory(String argument, Configuration conf) throws IOException {
    List<Path> matches = Globs.expand(argument, conf);
    if (matches.size() > 1) {
      throw new IOException(argument + " matches " + matches.size() + " paths. Name one archive.");
    }
    return Mounts.place(matches.get(0), conf);
  }

  /** The empty name stands for the whole archive. */
  static String member(String argument) {
    return argument.equals(".") ? "" : argument.replaceAll("^\\.?/+|/+$", "");
  }

  /** Patterns may overlap, so a source that comes twice is put once. */
  static List<Path> sources(List<String> arguments, Configuration conf) throws IOException {
    Set<Path> paths = new LinkedHashSet<>();
    for (String argument : arguments) {
      for (Path match : Globs.expand(argument, conf)) {
        paths.add(source(match.getFileSystem(conf).makeQualified(match), conf));
      }
    }
    return List.copyOf(paths);
  }

  /** Only behind the mount does it show whether a file is open, or a tree holds the archive. */
  private static Path source(Path given, Configuration conf) throws IOException {
    Path place = Mounts.place(given, conf);
    if (!place.getName().equals(given.getName())) {
      throw new IOException(
          given + " is a mount of " + place + ". Name that, or what is in it, instead.");
    }
    return place;
  }
}
