package io.hadoopec.internal.convert;

import io.hadoopec.internal.client.Content;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.seal.SealKey;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/** All that the NameNode says of one file at one moment. Asking leaves its access time alone. */
record FileState(
    String path, HdfsLocatedFileStatus status, Attributes attributes, Map<String, byte[]> xattrs) {

  /**
   * The last call gives the status, so that is the freshest part.
   *
   * @throws FileNotFoundException unless the path leads to the file with this id
   */
  static FileState load(DFSClient client, String path, long id) throws IOException {
    String address = StripedFile.inodePath(id);
    Map<String, byte[]> xattrs = client.getXAttrs(address);
    HdfsLocatedFileStatus status = status(client, path, id);
    List<AclEntry> acl = List.of();
    if (status.hasAcl()) {
      acl = client.getAclStatus(address).getEntries();
      status = status(client, path, id);
    }
    return new FileState(path, status, Attributes.of(status, acl, xattrs), xattrs);
  }

  static HdfsLocatedFileStatus status(DFSClient client, String path, long id) throws IOException {
    HdfsLocatedFileStatus status = client.getLocatedFileInfo(path, false);
    if (status == null || status.getFileId() != id) {
      throw new FileNotFoundException(path + " has been moved, replaced or deleted");
    }
    return status;
  }

  FileState reload(DFSClient client) throws IOException {
    return load(client, path, id());
  }

  long id() {
    return status.getFileId();
  }

  String address() {
    return StripedFile.inodePath(id());
  }

  LocatedBlocks blocks() {
    return status.getLocatedBlocks();
  }

  Content content() {
    return Content.of(blocks());
  }

  boolean isOpen() {
    return blocks().isUnderConstruction();
  }

  boolean hasSealKeys() {
    return xattrs.keySet().stream().anyMatch(name -> name.startsWith(SealKey.XATTR_PREFIX));
  }

  Footprint footprint() {
    return Footprint.of(status, blocks());
  }

  /**
   * Whether a copy that was made of the earlier state still has the right bytes, rightly stored.
   */
  boolean isStill(FileState earlier) {
    return content().equals(earlier.content())
        && status.getStoragePolicy() == earlier.status.getStoragePolicy()
        && hasKeyOf(earlier);
  }

  /** Also true if neither is encrypted. */
  boolean hasKeyOf(FileState other) {
    FileEncryptionInfo one = status.getFileEncryptionInfo();
    FileEncryptionInfo two = other.status.getFileEncryptionInfo();
    return (one == null || two == null)
        ? (one == null && two == null)
        : (Arrays.equals(one.getIV(), two.getIV())
            && Arrays.equals(
                one.getEncryptedDataEncryptionKey(), two.getEncryptedDataEncryptionKey()));
  }
}
