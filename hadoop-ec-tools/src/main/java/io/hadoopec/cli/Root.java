package io.hadoopec.cli;

import io.hadoopec.internal.operation.Result;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * A PATH of the command line, or one mount of it: the HDFS that it is on, and its absolute name
 * there.
 *
 * @param isQualified whether reports name the HDFS too, since a path alone would mislead
 */
record Root(DistributedFileSystem fs, String path, boolean isQualified) {
  /** Throws for a path that does not exist, so that a typing error cannot look like good health. */
  static List<Root> resolve(List<String> arguments, Configuration conf, Consumer<String> notes)
      throws IOException {
    List<Root> roots = new ArrayList<>();
    for (String argument : arguments) {
      for (Path match : Globs.expand(argument, conf)) {
        roots.addAll(resolve(match, conf, notes));
      }
    }
    roots = withoutOverlaps(roots);
    boolean isQualified =
        roots.stream().anyMatch(Root::isQualified) || fileSystems(roots).size() > 1;
    return roots.stream().map(root -> new Root(root.fs, root.path, isQualified)).toList();
  }

  /** Leaves out each root that the walk of another reaches, so that a file counts once. */
  private static List<Root> withoutOverlaps(List<Root> roots) {
    Map<Key, Root> distinct = new LinkedHashMap<>();
    roots.forEach(root -> distinct.putIfAbsent(root.key(root.path), root));
    return distinct.values().stream()
        .filter(root -> root.walkedFrom().map(root::key).noneMatch(distinct::containsKey))
        .toList();
  }

  private record Key(String nameNode, String path) {}

  /** One HDFS may go by several URIs. */
  private Key key(String file) {
    return new Key(Objects.requireNonNullElse(fs.getCanonicalServiceName(), fileSystem()), file);
  }

  /** The directories above it, up to a {@code .snapshot}, which no walk enters. */
  private Stream<String> walkedFrom() {
    return Stream.iterate(
            new Path(null, null, path),
            below -> !below.isRoot() && !below.getName().equals(".snapshot"),
            Path::getParent)
        .map(below -> below.getParent().toUri().getPath());
  }

  private static List<Root> resolve(Path given, Configuration conf, Consumer<String> notes)
      throws IOException {
    FileSystem named = given.getFileSystem(conf);
    Path path = named.makeQualified(given);
    List<Path> places = Mounts.places(path, conf);
    if (!named.exists(path)) {
      throw new IOException(path + " does not exist.");
    }
    List<Root> roots = new ArrayList<>();
    for (Path place : places) {
      DistributedFileSystem hdfs = Mounts.hdfs(place, conf).orElse(null);
      boolean isMounted = !place.equals(path);
      if (hdfs != null && (!isMounted || hdfs.exists(place))) {
        roots.add(new Root(hdfs, place.toUri().getPath(), isMounted));
      } else if (isMounted) {
        notes.accept(place + " is left out: it " + (hdfs == null ? "is not HDFS." : "is missing."));
      }
    }
    if (roots.isEmpty()) {
      throw new IOException(path + " is not on HDFS. Give an hdfs:// path, or set fs.defaultFS.");
    }
    return roots;
  }

  /** The URI of each HDFS, once. */
  static List<String> fileSystems(List<Root> roots) {
    return roots.stream().map(Root::fileSystem).distinct().toList();
  }

  /** The roots of each HDFS. */
  static Collection<List<Root>> byFileSystem(List<Root> roots) {
    return roots.stream()
        .collect(Collectors.groupingBy(Root::fileSystem, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  String fileSystem() {
    return fs.getUri().toString();
  }

  /** What reports call a file of this root's HDFS. */
  String name(String file) {
    return isQualified ? fileSystem() + file : file;
  }

  Result named(Result result) {
    return new Result(name(result.path()), result.state(), result.note(), result.findings());
  }
}
