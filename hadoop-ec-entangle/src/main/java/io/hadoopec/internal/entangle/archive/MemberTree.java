package io.hadoopec.internal.entangle.archive;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.functional.RemoteIterators;

/** The members of the archives on one file system, as the files and directories of another. */
public final class MemberTree implements Closeable {
  private static final long SPLIT_SIZE = 128L << 20;
  private static final long DEALT_SPLIT_SIZE = (Format.SEGMENT_BLOCKS / 3 + 1L) * Format.BLOCK;
  private static final Path ROOT = new Path("/");
  private static final int KEPT_ARCHIVES = 4;

  /** A name in an archive. The empty name is the archive itself. */
  private record Place(Archive archive, String name) {}

  private final FileSystem owner;
  private final Store store;
  private final Map<String, Archive> archives = new LinkedHashMap<>();

  /** Members get paths on {@code owner}. Their archives are on {@code below}. */
  public MemberTree(FileSystem owner, URI below) throws IOException {
    this.owner = owner;
    store = new Store(new Path(below), owner.getConf());
  }

  public FileSystem below() {
    return store.fs();
  }

  private synchronized Place find(Path path) throws IOException {
    String whole = owner.makeQualified(path).toUri().getPath() + "/";
    String root = archives.keySet().stream().filter(whole::startsWith).findFirst().orElse(null);
    if (root == null) {
      root = findRoot(whole);
    }
    Archive known = archives.remove(root);
    Archive archive =
        known == null ? Archive.open(store, new Path(null, null, root)) : known.refreshed();
    archives.put(root, archive);
    if (archives.size() > KEPT_ARCHIVES) {
      archives.remove(archives.keySet().iterator().next());
    }
    return new Place(archive, whole.substring(root.length()).replaceFirst("/$", ""));
  }

  private String findRoot(String whole) throws IOException {
    for (int slash = 0; slash >= 0; slash = whole.indexOf('/', slash + 1)) {
      String root = whole.substring(0, slash + 1);
      if (Archive.isAt(store, new Path(null, null, root))) {
        return root;
      }
    }
    throw new FileNotFoundException(
        whole + " is not in an archive on " + store.fs().getUri() + ".");
  }

  public FSDataInputStream open(Path path, FileSystem.Statistics statistics) throws IOException {
    Place place = isAboveArchives(path) ? null : find(path);
    if (place == null
        || place.name().isEmpty()
        || place.archive().member(place.name()).isDirectory()) {
      throw new FileNotFoundException(path + " is a directory.");
    }
    return new FSDataInputStream(
        new MemberStream(place.archive(), place.archive().member(place.name()), statistics));
  }

  public FileStatus getFileStatus(Path path) throws IOException {
    if (isAboveArchives(path)) {
      return statusOfDirectory(store.fs().getFileStatus(ROOT));
    }
    Place place = find(path);
    FileStatus root = store.fs().getFileStatus(place.archive().directory());
    return place.name().isEmpty()
        ? statusOfDirectory(root)
        : status(place.archive(), root, place.archive().member(place.name()));
  }

  /** A file system must have a root. No other directory outside an archive exists in this one. */
  private boolean isAboveArchives(Path path) throws IOException {
    return owner.makeQualified(path).isRoot() && !Archive.isAt(store, ROOT);
  }

  public FileStatus[] listStatus(Path path) throws IOException {
    if (isAboveArchives(path)) {
      return archivesAtTheTop();
    }
    Place place = find(path);
    FileStatus root = store.fs().getFileStatus(place.archive().directory());
    return listed(place).stream()
        .map(member -> status(place.archive(), root, member))
        .toArray(FileStatus[]::new);
  }

  private FileStatus[] archivesAtTheTop() throws IOException {
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus status : store.fs().listStatus(ROOT)) {
      try {
        if (status.isDirectory() && Archive.isAt(store, status.getPath())) {
          found.add(statusOfDirectory(status));
        }
      } catch (AccessControlException e) {
        // Whatever it is, this user cannot read it.
      }
    }
    return found.toArray(FileStatus[]::new);
  }

  private static List<Member> listed(Place place) throws IOException {
    Archive archive = place.archive();
    if (place.name().isEmpty()) {
      archive.requireWhole();
    } else if (!archive.member(place.name()).isDirectory()) {
      return List.of(archive.member(place.name()));
    }
    return archive.below(place.name()).stream()
        .filter(member -> member.name().indexOf('/', place.name().length() + 1) < 0)
        .toList();
  }

  /** However many members it lists, it asks the NameNode once for each pack that they lie in. */
  public RemoteIterator<LocatedFileStatus> listLocatedStatus(Path path, PathFilter filter)
      throws IOException {
    if (isAboveArchives(path)) {
      return RemoteIterators.filteringRemoteIterator(
          RemoteIterators.mappingRemoteIterator(
              RemoteIterators.remoteIteratorFromArray(archivesAtTheTop()),
              status -> new LocatedFileStatus(status, null)),
          status -> filter.accept(status.getPath()));
    }
    Place place = find(path);
    FileStatus root = store.fs().getFileStatus(place.archive().directory());
    Locality locality = new Locality(place.archive());
    return RemoteIterators.filteringRemoteIterator(
        RemoteIterators.mappingRemoteIterator(
            RemoteIterators.remoteIteratorFromIterable(listed(place)),
            member ->
                new LocatedFileStatus(
                    status(place.archive(), root, member),
                    member.isDirectory() ? null : locality.of(member, 0, member.length()))),
        status -> filter.accept(status.getPath()));
  }

  public BlockLocation[] getFileBlockLocations(Path path, long start, long length)
      throws IOException {
    if (start < 0 || length < 0) {
      throw new IllegalArgumentException("A range cannot have a negative start or length.");
    }
    Place place = isAboveArchives(path) ? null : find(path);
    return place == null || place.name().isEmpty()
        ? new BlockLocation[0]
        : new Locality(place.archive()).of(place.archive().member(place.name()), start, length);
  }

  private FileStatus statusOfDirectory(FileStatus below) {
    return status(
        below, new Member("", true, 0, 0, 0, below.getModificationTime(), null), SPLIT_SIZE);
  }

  /** A split is about as long as a data pack, so that it lies on one or two DataNodes. */
  private FileStatus status(Archive archive, FileStatus root, Member member) {
    boolean isDealt = archive.put(member.put()).orElseThrow().format() != Format.FIRST;
    return status(root, member, isDealt ? DEALT_SPLIT_SIZE : SPLIT_SIZE);
  }

  /** A member from format 1 has the archive's owner, and its mode less the right to write. */
  private FileStatus status(FileStatus root, Member member, long splitSize) {
    int mode = root.getPermission().toShort() & (member.isDirectory() ? 0555 : 0444);
    Access access =
        Objects.requireNonNullElse(
            member.access(), new Access(root.getOwner(), root.getGroup(), mode));
    return new FileStatus(
        member.length(),
        member.isDirectory(),
        1,
        splitSize,
        member.modified(),
        0,
        new FsPermission((short) access.mode()),
        access.owner(),
        access.group(),
        owner.makeQualified(
            Member.below(Path.getPathWithoutSchemeAndAuthority(root.getPath()), member.name())));
  }

  @Override
  public void close() {
    IOUtils.closeStream(store);
  }
}
