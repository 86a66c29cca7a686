package io.hadoopec.entangle;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.archive.MemberTree;
import io.hadoopec.internal.entry.JavaVersion;
import java.io.IOException;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;

/**
 * Reads the members of entangled archives in place, and around damage.
 *
 * <p>{@code ae:///archive/member} is on the default file system, and {@code
 * ae://hdfs-namenode:8020/archive/member} on {@code hdfs://namenode:8020}.
 */
public final class ArchiveFileSystem extends FileSystem {
  // Hadoop loads this class in every JVM, so it is compiled for Java 8.

  private URI uri = URI.create("ae:///");
  private Path workingDirectory = new Path("/");
  private @Nullable MemberTree members;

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
    members = JavaVersion.isSupported() ? new MemberTree(this, below) : null;
  }

  /** An old JVM is refused here, because Hadoop logs a failure to initialize and throws it too. */
  private MemberTree members() throws IOException {
    if (!JavaVersion.isSupported()) {
      throw new IOException("Cannot read an archive. " + JavaVersion.tooOld());
    }
    return requireNonNull(members, "The file system is not initialized");
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    return members().open(path, statistics);
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    return members().getFileStatus(path);
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    return members().listStatus(path);
  }

  @Override
  protected RemoteIterator<LocatedFileStatus> listLocatedStatus(Path path, PathFilter filter)
      throws IOException {
    return members().listLocatedStatus(path, filter);
  }

  @Override
  public BlockLocation[] getFileBlockLocations(Path path, long start, long length)
      throws IOException {
    return members().getFileBlockLocations(path, start, length);
  }

  @Override
  public BlockLocation @Nullable [] getFileBlockLocations(
      @Nullable FileStatus file, long start, long length) throws IOException {
    return file == null ? null : getFileBlockLocations(file.getPath(), start, length);
  }

  @Override
  public boolean hasPathCapability(Path path, String capability) throws IOException {
    return super.hasPathCapability(path, capability)
        || CommonPathCapabilities.FS_READ_ONLY_CONNECTOR.equalsIgnoreCase(capability);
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
    return members == null ? new FileSystem[0] : new FileSystem[] {members.below()};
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
  public boolean truncate(Path path, long length) throws IOException {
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
    return new IOException(path + " is read-only. Change it with hadoop-ec archive put and rm.");
  }

  @Override
  public void close() throws IOException {
    try {
      super.close();
    } finally {
      if (members != null) {
        members.close();
      }
    }
  }
}
