package io.hadoopec.internal.seal;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.XAttrSetFlag;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * The keys on one file, and through them its seals.
 *
 * <p>A sealing writes its seals first and its key last. So a key is never ahead of its seals, a
 * sealing that is killed leaves the file as it was, and two at once cannot spoil each other.
 */
public final class Keyring {
  /** A seal's key, and the bytes of all its replicas. */
  public record Stored(SealKey key, long space) {}

  private final DistributedFileSystem fs;
  private final SealStore store;
  private final StripedFile file;

  /** Every xattr with our prefix, by key id. */
  private final Map<String, byte[]> xattrs;

  /** Newest first. */
  private final List<SealKey> keys;

  public Keyring(DistributedFileSystem fs, StripedFile file) throws IOException {
    this.fs = fs;
    this.file = file;
    store = new SealStore(fs);
    xattrs = xattrs(fs, file.address());
    if (file.isInSnapshot()) {
      xattrs.putAll(liveXattrs());
    }
    if (!SealSpec.canSeal(file.policy())) {
      // Whatever its owner has put on such a file, no seal of it is missing.
      xattrs.clear();
    }
    keys =
        xattrs.entrySet().stream()
            .flatMap(xattr -> SealKey.parse(xattr.getKey(), xattr.getValue()).stream())
            .filter(key -> key.fileId() == file.id())
            .sorted(Comparator.comparing(SealKey::id).reversed())
            .toList();
  }

  /** The ids of the keys on the file at this path, whatever their values are. */
  public static Set<String> keyIds(DistributedFileSystem fs, String path) throws IOException {
    return xattrs(fs, path).keySet();
  }

  private static Map<String, byte[]> xattrs(DistributedFileSystem fs, String path)
      throws IOException {
    Map<String, byte[]> ours = new TreeMap<>();
    fs.getClient()
        .getXAttrs(path)
        .forEach(
            (name, value) -> {
              if (name.startsWith(SealKey.XATTR_PREFIX)) {
                ours.put(
                    name.substring(SealKey.XATTR_PREFIX.length()),
                    value == null ? new byte[0] : value);
              }
            });
    return ours;
  }

  /** A snapshot that is older than the seal borrows the key, while the live file is there. */
  private Map<String, byte[]> liveXattrs() throws IOException {
    try {
      return xattrs(fs, StripedFile.inodePath(file.id()));
    } catch (FileNotFoundException | AccessControlException e) {
      return Map.of();
    }
  }

  public List<SealKey> keys() {
    return keys;
  }

  /**
   * The group's newest seal that opens. Empty if it never had one.
   *
   * @throws IOException with the cause, if it should have one and none opens
   */
  public Optional<Seal> open(BlockGroup group) throws IOException {
    IOException failure = null;
    for (SealKey key : keys) {
      try {
        return Optional.of(store.open(key, group));
      } catch (FileNotFoundException e) {
        if (failure == null && group.start() < key.sealedUpTo()) {
          failure = new BadSealException("it is missing");
        }
      } catch (IOException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
    for (byte[] value : xattrs.values()) {
      OptionalInt version = SealKey.laterVersion(value);
      if (version.isPresent()) {
        throw BadSealException.ofVersion("its key", version.getAsInt());
      }
    }
    return Optional.empty();
  }

  /** The newest key that has a seal file for the group. Asks the NameNode alone. */
  public Optional<SealKey> keyOf(BlockGroup group) throws IOException {
    return stored(group).map(Stored::key);
  }

  /** Likewise, with the room that the seal takes. */
  public Optional<Stored> stored(BlockGroup group) throws IOException {
    for (SealKey key : keys) {
      HdfsFileStatus seal = fs.getClient().getFileInfo(store.path(key, group).toUri().getPath());
      if (seal != null) {
        return Optional.of(new Stored(key, seal.getLen() * seal.getReplication()));
      }
    }
    return Optional.empty();
  }

  /** Whether a key says that the group was sealed. */
  public boolean promises(BlockGroup group) {
    return keys.stream().anyMatch(key -> group.start() < key.sealedUpTo());
  }

  /** Puts the key's seals in force. */
  public void publish(SealKey key) throws IOException {
    file.reload(fs.getClient());
    fs.getClient()
        .setXAttr(
            file.address(),
            SealKey.XATTR_PREFIX + key.id(),
            key.toBytes(),
            EnumSet.of(XAttrSetFlag.CREATE));
    try {
      file.reload(fs.getClient());
    } catch (FileNotFoundException justReplaced) {
      remove(key.id());
      throw justReplaced;
    }
  }

  /** Another sealing may have been quicker. */
  private void remove(String id) throws IOException {
    try {
      fs.getClient().removeXAttr(file.address(), SealKey.XATTR_PREFIX + id);
    } catch (IOException e) {
      if (keyIds(fs, file.address()).contains(id)) {
        throw e;
      }
    }
  }

  /** Takes off the keys that no group needs: replaced, copied from another file, or made up. */
  public void prune() throws IOException {
    Set<String> unneeded = new HashSet<>(xattrs.keySet());
    unneeded.removeIf(this::isFromNewerRelease);
    if (unneeded.isEmpty()) {
      return;
    }
    // Groups are listed after the keys were, so that no key is judged without its groups.
    for (BlockGroup group : file.reload(fs.getClient()).groups()) {
      unneeded.removeAll(neededBy(group));
    }
    for (String id : unneeded) {
      remove(id);
    }
  }

  private boolean isFromNewerRelease(String id) {
    return SealKey.laterVersion(xattrs.getOrDefault(id, new byte[0])).isPresent();
  }

  /** The newest key whose seal opens, and any newer one whose seal cannot be read just now. */
  private List<String> neededBy(BlockGroup group) {
    List<String> needed = new ArrayList<>();
    for (SealKey key : keys) {
      try {
        store.open(key, group);
        needed.add(key.id());
        break;
      } catch (IOException e) {
        if (!(e instanceof FileNotFoundException)) {
          needed.add(key.id());
        }
      }
    }
    return needed;
  }
}
