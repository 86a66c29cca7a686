package io.hadoopec.entangle;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.MemberStream;
import io.hadoopec.internal.entangle.archive.Store;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;

/**
 * Reads the members of entangled archives in place, and around damage.
 *
 * <p>{@code ae:///archive/member} is on the default file system, and {@code
 * ae://hdfs-namenode:8020/archive/member} on {@code hdfs://namenode:8020}.
 */
public final class ArchiveFileSystem extends FileSystem {
  private static final long SPLIT_SIZE = 128L << 20;
  private static final int KEPT_ARCHIVES = 4;

  private final Map<String, Archive> archives = new LinkedHashMap<>();
  private URI uri = URI.create("ae:///");
  private Path workingDirectory = new Path("/");
  private @Nullable Store store;

  /** A name in an archive. The empty name is the archive itself. */
  private record Place(Archive archive, String name) {}

  /** Creates a file system that Hadoop will initialize. */
  public ArchiveFileSystem() {}

  @Override
  public String getScheme() {
    return "ae";
  }

  @Override
  public void initialize(URI name, Configuration conf) throws IOException {
    super.initialize(name, conf);
    setConf(conf);
    URI below = getDefaultUri(conf);
    String authority = name.getAuthority();
    if (authority != null) {
      Matcher parts = Pattern.compile("([a-zA-Z][a-zA-Z0-9]*)-(.+)").matcher(authority);
      if (!parts.matches()) {
        throw new IOException(name + " must look like ae://hdfs-namenode:8020/path or ae:///path.");
      }
      below = URI.create(parts.group(1) + "://" + parts.group(2) + "/");
      uri = URI.create("ae://" + authority);
    }
    if (getScheme().equals(below.getScheme())) {
      throw new IOException(
          name
              + " must name the file system that holds the archive, as in ae://hdfs-namenode:8020/path.");
    }
    store = new Store(new Path(below), conf);
  }

  private Store store() {
    return requireNonNull(store, "The file system is not initialized");
  }

  private synchronized Place find(Path path) throws IOException {
    String whole = makeQualified(path).toUri().getPath() + "/";
    String root = archives.keySet().stream().filter(whole::startsWith).findFirst().orElse(null);
    if (root == null) {
      root = findRoot(whole);
    }
    Archive known = archives.remove(root);
    Archive archive =
        known == null ? Archive.open(store(), new Path(null, null, root)) : known.refreshed();
    archives.put(root, archive);
    if (archives.size() > KEPT_ARCHIVES) {
      archives.remove(archives.keySet().iterator().next());
    }
    return new Place(archive, whole.substring(root.length()).replaceFirst("/$", ""));
  }

  private String findRoot(String whole) throws IOException {
    for (int slash = 0; slash >= 0; slash = whole.indexOf('/', slash + 1)) {
      String root = whole.substring(0, slash + 1);
      if (Archive.isAt(store(), new Path(null, null, root))) {
        return root;
      }
    }
    throw new FileNotFoundException(
        whole + " is not in an archive on " + store().fs().getUri() + ".");
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    Place place = find(path);
    if (place.name().isEmpty() || place.archive().member(place.name()).isDirectory()) {
      throw new FileNotFoundException(path + " is a directory.");
    }
    return new FSDataInputStream(
        new MemberStream(place.archive(), place.archive().member(place.name()), statistics));
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    Place place = find(path);
    FileStatus root = store().fs().getFileStatus(place.archive().directory());
    Member member =
        place.name().isEmpty()
            ? new Member("", true, 0, 0, 0, root.getModificationTime())
            : place.archive().member(place.name());
    return status(root, member);
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    Place place = find(path);
    Archive archive = place.archive();
    FileStatus root = store().fs().getFileStatus(archive.directory());
    if (place.name().isEmpty()) {
      archive.requireWhole();
    } else if (!archive.member(place.name()).isDirectory()) {
      return new FileStatus[] {status(root, archive.member(place.name()))};
    }
    return archive.below(place.name()).stream()
        .filter(member -> member.name().indexOf('/', place.name().length() + 1) < 0)
        .map(member -> status(root, member))
        .toArray(FileStatus[]::new);
  }

  /** Members have the owner of their archive, and its permissions less the right to write. */
  private FileStatus status(FileStatus root, Member member) {
    int mode = root.getPermission().toShort() & (member.isDirectory() ? 0555 : 0444);
    return new FileStatus(
        member.length(),
        member.isDirectory(),
        1,
        SPLIT_SIZE,
        member.modified(),
        0,
        new FsPermission((short) mode),
        root.getOwner(),
        root.getGroup(),
        makeQualified(
            Member.below(Path.getPathWithoutSchemeAndAuthority(root.getPath()), member.name())));
  }

  @Override
  public URI getUri() {
    return uri;
  }

  @Override
  public Path getWorkingDirectory() {
    return workingDirectory;
  }

  @Override
  public void setWorkingDirectory(Path directory) {
    workingDirectory = makeQualified(directory);
  }

  /** None: a job gets its delegation token from the file system below. */
  @Override
  public @Nullable String getCanonicalServiceName() {
    return null;
  }

  @Override
  public FileSystem[] getChildFileSystems() {
    return new FileSystem[] {store().fs()};
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission permission,
      boolean overwrite,
      int bufferSize,
      short replication,
      long blockSize,
      Progressable progress)
      throws IOException {
    throw readOnly(path);
  }

  @Override
  public FSDataOutputStream append(Path path, int bufferSize, Progressable progress)
      throws IOException {
    throw readOnly(path);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    throw readOnly(from);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    throw readOnly(path);
  }

  @Override
  public boolean mkdirs(Path path, FsPermission permission) throws IOException {
    throw readOnly(path);
  }

  @Override
  public void setPermission(Path path, FsPermission permission) throws IOException {
    throw readOnly(path);
  }

  @Override
  public void setOwner(Path path, String user, String group) throws IOException {
    throw readOnly(path);
  }

  @Override
  public void setTimes(Path path, long modified, long accessed) throws IOException {
    throw readOnly(path);
  }

  @Override
  public boolean setReplication(Path path, short replication) throws IOException {
    throw readOnly(path);
  }

  private static IOException readOnly(Path path) {
    return new IOException(path + " is read-only. Add members with hadoop-ec archive put.");
  }

  @Override
  public void close() throws IOException {
    try {
      super.close();
    } finally {
      IOUtils.closeStream(store);
    }
  }
}
