package io.hadoopec.cli;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ConfigUtil;
import org.apache.hadoop.fs.viewfs.Constants;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.fs.viewfs.ViewFileSystem.MountPoint;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.ViewDistributedFileSystem;

/** Finds what a path of a ViewFs stands for, since the commands talk to the NameNodes behind it. */
final class Mounts {
  private static final String HDFS = "hdfs";

  private final ViewFileSystem view;

  private Mounts(ViewFileSystem view) {
    this.view = view;
  }

  /** The places that hold all that is at or below a path. None of them lies within another. */
  static List<Path> places(Path given, Configuration conf) throws IOException {
    FileSystem named = fileSystem(given, conf);
    Path path = named.makeQualified(given);
    if (!(named instanceof ViewFileSystem view)) {
      return List.of(path);
    }
    Mounts mounts = new Mounts(view);
    List<Path> places = new ArrayList<>();
    mounts.follow(path).ifPresent(places::add);
    mounts.below(path).flatMap(Mounts::targets).forEach(places::add);
    return places.stream()
        .distinct()
        .filter(place -> places.stream().noneMatch(other -> isBelow(place, other)))
        .toList();
  }

  /** The one place of a path, which need not exist. */
  static Path place(Path given, Configuration conf) throws IOException {
    if (!(fileSystem(given, conf) instanceof ViewFileSystem view)) {
      return given;
    }
    Mounts mounts = new Mounts(view);
    Path path = view.makeQualified(given);
    Optional<Path> place = mounts.follow(path);
    if (place.isEmpty() || mounts.below(path).findAny().isPresent()) {
      throw new IOException(path + " does not lie within one mount. Name a path that does.");
    }
    return place.get();
  }

  /** Empty for a place of another kind, whose file system need not even load. */
  static Optional<DistributedFileSystem> hdfs(Path place, Configuration conf) throws IOException {
    return HDFS.equals(place.toUri().getScheme())
            && fileSystem(place, conf) instanceof DistributedFileSystem hdfs
        ? Optional.of(hdfs)
        : Optional.empty();
  }

  /** Behind a mount table that calls itself HDFS, a path would lead to another NameNode's file. */
  private static FileSystem fileSystem(Path path, Configuration conf) throws IOException {
    FileSystem fs = path.getFileSystem(conf);
    if ((fs instanceof ViewFileSystem && HDFS.equals(fs.getScheme()))
        || (fs instanceof ViewDistributedFileSystem view && view.getMountPoints() != null)) {
      throw new IOException(
          "fs.hdfs.impl makes "
              + fs.getUri()
              + " a mount table. Give -D fs.hdfs.impl=io.hadoopec.hdfs.HadoopEcFileSystem before"
              + " the command, and name the path as viewfs://"
              + fs.getUri().getAuthority()
              + "/... instead.");
    }
    return fs;
  }

  /** Empty for a directory that exists only in the mount table, and for new paths in it. */
  private Optional<Path> follow(Path path) throws IOException {
    for (MountPoint mount : view.getMountPoints()) {
      if (mountedOn(mount).equals(path)) {
        return targets(mount).findFirst();
      }
    }
    try {
      Path resolved = view.resolvePath(path);
      return resolved.equals(path)
          ? fallback().map(root -> Path.mergePaths(root, path))
          : Optional.of(resolved);
    } catch (FileNotFoundException e) {
      Path name = new Path(null, null, "/" + path.getName());
      return follow(path.getParent()).map(parent -> Path.mergePaths(parent, name));
    }
  }

  /** Where the paths lead that no mount claims. ViewFs does not list it among its mounts. */
  private Optional<Path> fallback() {
    String table =
        Objects.requireNonNullElse(
            view.getUri().getAuthority(), ConfigUtil.getDefaultMountTableName(view.getConf()));
    String setting =
        ConfigUtil.getConfigViewFsPrefix(table) + "." + Constants.CONFIG_VIEWFS_LINK_FALLBACK;
    return Optional.ofNullable(view.getConf().getTrimmed(setting)).map(Path::new);
  }

  private Stream<MountPoint> below(Path directory) {
    return Stream.of(view.getMountPoints()).filter(mount -> isBelow(mountedOn(mount), directory));
  }

  private Path mountedOn(MountPoint mount) {
    return view.makeQualified(mount.getMountedOnPath());
  }

  /** A target may have no path at all, which means the root. */
  private static Stream<Path> targets(MountPoint mount) {
    return Stream.of(mount.getTargetFileSystemPaths())
        .map(target -> Path.mergePaths(new Path(target), new Path("/")));
  }

  private static boolean isBelow(Path path, Path directory) {
    return Stream.iterate(path.getParent(), Objects::nonNull, Path::getParent)
        .anyMatch(directory::equals);
  }
}
