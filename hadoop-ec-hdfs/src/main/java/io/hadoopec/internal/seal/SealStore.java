package io.hadoopec.internal.seal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.group.BlockGroup;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/**
 * The directory of all seals. Anyone may read a seal, which is encrypted. Only the superuser may
 * write one, which is why a seal that opens can be believed.
 */
public final class SealStore {
  public static final String SETTING = "hadoop.ec.seal.dir";

  private static final String DEFAULT = "/.hadoop-ec/seals";
  private static final Pattern NAME =
      Pattern.compile("([0-9]{1,18})_(" + SealKey.ID_PATTERN + ")_-?[0-9]+");
  private static final FsPermission UNLISTABLE = new FsPermission("711");
  private static final FsPermission READABLE = new FsPermission("644");

  /** The file and the key that a seal was made for. A seal is dead once no file has that pair. */
  public record Owner(long fileId, String keyId) {}

  private final DistributedFileSystem fs;
  private final Path root;
  private final Set<Path> believed = ConcurrentHashMap.newKeySet();

  public SealStore(DistributedFileSystem fs) {
    this.fs = fs;
    root = new Path("/", fs.getConf().getTrimmed(SETTING, DEFAULT));
  }

  public Path root() {
    return root;
  }

  public Path path(SealKey key, BlockGroup group) {
    String name = key.fileId() + "_" + key.id() + "_" + group.id().getBlockId();
    return new Path(directoryOf(key.fileId()), name);
  }

  /** 256 subdirectories keep each below the NameNode's limit of entries. */
  private Path directoryOf(long fileId) {
    return new Path(root, HexFormat.of().toHexDigits((byte) fileId));
  }

  /** Only for a file that was never anybody's: no snapshot of its own needs them. */
  public void dropAllOf(long fileId) throws IOException {
    String directory = directoryOf(fileId).toUri().getPath();
    String prefix = fileId + "_";
    for (boolean hasDropped = true; hasDropped; ) {
      hasDropped = false;
      DirectoryListing page = fs.getClient().listPaths(directory, prefix.getBytes(UTF_8));
      for (HdfsFileStatus seal : page == null ? new HdfsFileStatus[0] : page.getPartialListing()) {
        if (ownerOf(seal.getLocalName()).filter(owner -> owner.fileId() == fileId).isPresent()) {
          hasDropped |= fs.getClient().delete(seal.getFullName(directory), false);
        }
      }
    }
  }

  /** For a directory above the seals. Behind a Router, the usual one may join several. */
  public static boolean isMadeForSeals(String directory, HdfsFileStatus status) {
    return status.getPermission().equals(UNLISTABLE)
        && (status.getChildrenNum() <= 1 || DEFAULT.startsWith(directory + "/"));
  }

  /** Empty for a file that is not a seal. */
  public static Optional<Owner> ownerOf(String fileName) {
    Matcher name = NAME.matcher(fileName);
    return name.matches()
        ? Optional.of(new Owner(Long.parseLong(name.group(1)), name.group(2)))
        : Optional.empty();
  }

  /** Throws {@link FileNotFoundException} if this key did not seal this group. */
  Seal open(SealKey key, BlockGroup group) throws IOException {
    Path path = path(key, group);
    if (!believed.contains(path.getParent())) {
      String superuser = superuser();
      for (Path above = path.getParent(); !above.isRoot(); above = above.getParent()) {
        requireOurs(above, superuser);
      }
      believed.add(path.getParent());
    }
    return new Seal(
        (offset, bytes) -> {
          try (FSDataInputStream in = fs.open(path)) {
            in.readFully(offset, bytes);
          }
        },
        key,
        group);
  }

  /** The seal has m + 1 replicas, so it outlives the m nodes that it is there for. */
  public Seal.Writer create(SealKey key, BlockGroup group) throws IOException {
    Path path = path(key, group);
    prepare(path.getParent());
    FSDataOutputStream out =
        fs.createFile(path)
            .replicate()
            .replication((short) (group.m() + 1))
            .overwrite(false)
            .syncBlock()
            .build();
    try {
      fs.setPermission(path, READABLE);
      return new Seal.Writer(out, key, group);
    } catch (IOException e) {
      out.close();
      throw e;
    }
  }

  /** Where guards keep their notes. No seal's directory has this name. */
  public Path guards() {
    return new Path(root, "guards");
  }

  /** Creates what is missing, and refuses a directory that others could put seals in. */
  public void prepare(Path directory) throws IOException {
    if (directory.isRoot()) {
      return;
    }
    prepare(directory.getParent());
    if (!fs.exists(directory)) {
      fs.getClient().primitiveMkdir(directory.toUri().getPath(), UNLISTABLE, true);
      // Readers cannot tell who else is a superuser.
      fs.setOwner(directory, superuser(), null);
    }
    requireOurs(directory, superuser());
  }

  private String superuser() throws IOException {
    return fs.getFileStatus(new Path("/")).getOwner();
  }

  private void requireOurs(Path directory, String superuser) throws IOException {
    FileStatus status = fs.getFileStatus(directory);
    FsPermission mode = status.getPermission();
    if (!status.getOwner().equals(superuser)
        || mode.getGroupAction().implies(FsAction.WRITE)
        || mode.getOtherAction().implies(FsAction.WRITE)) {
      throw new IOException(
          "Seals cannot go under %s, which is %s and belongs to %s. Let only %s write there, or change %s."
              .formatted(directory, mode, status.getOwner(), superuser, SETTING));
    }
  }
}
