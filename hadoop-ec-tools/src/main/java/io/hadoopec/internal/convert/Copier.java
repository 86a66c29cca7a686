package io.hadoopec.internal.convert;

import static org.apache.hadoop.hdfs.server.common.HdfsServerConstants.SECURITY_XATTR_UNREADABLE_BY_SUPERUSER;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsPathHandle;
import org.apache.hadoop.io.IOUtils;

/**
 * Writes a file's bytes into a stage, and reads them back.
 *
 * <p>In an encryption zone the superuser copies the stored bytes and the file's key, because a key
 * server usually refuses to decrypt for that user. Anyone else decrypts, and encrypts under a new
 * key.
 *
 * @param onProgress hears of each byte twice: when it is written, and when it is read back
 */
record Copier(HdfsCluster cluster, User user, Target target, LongConsumer onProgress) {
  private static final int BUFFER_BYTES = 256 << 10;
  private static final String RAW = "/.reserved/raw";

  /** Two CRCs with different polynomials, which together have 64 bits. */
  record Digest(long length, long crc32, long crc32c) {}

  record Copy(long id, Digest digest) {}

  /** Takes each part of a file. */
  private interface Sink {
    void take(byte[] bytes, int length) throws IOException;
  }

  /** A failure to read, and not to write. */
  private static final class ReadFailure extends IOException {
    private static final long serialVersionUID = 1;

    ReadFailure(Exception cause) {
      super(Errors.message(cause), cause);
    }
  }

  Copy copy(FileState file, Directory parent, Stage stage) throws IOException {
    DFSClient client = cluster.client();
    DFSOutputStream stored = create(file.status(), parent, stage);
    // HDFS throws the same exception again on closing, which try-with-resources cannot take.
    OutputStream opened = stored;
    try {
      if (file.xattrs().containsKey(SECURITY_XATTR_UNREADABLE_BY_SUPERUSER)) {
        Attributes.setXAttr(
            client, stage.copyAddress(), SECURITY_XATTR_UNREADABLE_BY_SUPERUSER, new byte[0]);
      }
      // This fails for an ordinary user who is not in the group, so it comes before the work.
      if (!stage.directory().status().getGroup().equals(file.attributes().group())) {
        client.setOwner(stage.copyAddress(), null, file.attributes().group());
      }
      opened = user.isSuperuser() ? stored : client.createWrappedOutputStream(stored, null);
      OutputStream out = opened;
      double growth =
          (double) target.footprint(file.status()).rawBytes() / Math.max(1, file.status().getLen());
      Digest digest =
          read(
              file.id(),
              file.status().getLen(),
              (bytes, length) -> {
                cluster.beforeReading((long) (growth * length));
                out.write(bytes, 0, length);
              });
      out.close();
      Interrupts.check();
      if (user.isSuperuser()) {
        copyRawXAttrs(file, stage, stored.getFileId());
      }
      return new Copy(stored.getFileId(), digest);
    } catch (ReadFailure e) {
      throw Skip.UNREADABLE.because(Errors.message(e));
    } finally {
      OutputStream out = opened;
      Interrupts.cleanUp(() -> IOUtils.closeStream(out));
    }
  }

  /** Its blocks are on disk before it closes, since the original's are deleted soon after. */
  private DFSOutputStream create(HdfsFileStatus file, Directory parent, Stage stage)
      throws IOException {
    DFSClient client = cluster.client();
    EnumSet<CreateFlag> flags =
        EnumSet.of(CreateFlag.CREATE, CreateFlag.SYNC_BLOCK, CreateFlag.IGNORE_CLIENT_LOCALITY);
    if (target.policy() == null) {
      flags.add(CreateFlag.SHOULD_REPLICATE);
    }
    // A storage policy that the file only inherits must not become its own.
    byte inherited = parent.status().getStoragePolicy();
    if (inherited != stage.directory().status().getStoragePolicy()) {
      client.setStoragePolicy(stage.directory().address(), storagePolicy(inherited));
    }
    byte own = file.getStoragePolicy();
    return client.create(
        stage.copyAddress(),
        Stage.PRIVATE_FILE,
        flags,
        false,
        target.replication(),
        target.blockSize(file),
        null,
        BUFFER_BYTES,
        null,
        null,
        target.policy() == null ? null : target.name(),
        own == 0 || own == inherited ? null : storagePolicy(own));
  }

  private String storagePolicy(byte id) throws IOException {
    for (BlockStoragePolicy policy : cluster.client().getStoragePolicies()) {
      if (policy.getId() == id) {
        return policy.getName();
      }
    }
    throw Skip.CHANGED.exception();
  }

  /** A raw path takes no id. So both names are checked, and so is the key before the swap. */
  private void copyRawXAttrs(FileState file, Stage stage, long copyId) throws IOException {
    DFSClient client = cluster.client();
    List<Map.Entry<String, byte[]>> raw =
        client.getXAttrs(RAW + file.path()).entrySet().stream()
            .filter(xattr -> xattr.getKey().startsWith("raw."))
            .toList();
    for (Map.Entry<String, byte[]> xattr : raw) {
      FileState.status(client, file.path(), file.id());
      FileState.status(client, stage.copyPath(), copyId);
      Attributes.setXAttr(client, RAW + stage.copyPath(), xattr.getKey(), xattr.getValue());
    }
  }

  /** Throws unless the copy reads as the file did. */
  void readBack(Copy copy) throws IOException {
    Digest found;
    try {
      found = read(copy.id(), copy.digest().length(), (bytes, length) -> {});
    } catch (ReadFailure e) {
      throw new IOException("The copy cannot be read back. " + e.getMessage(), e);
    }
    if (!found.equals(copy.digest())) {
      throw new IOException("The copy does not read back as it was written. Check the DataNodes.");
    }
  }

  /** Opening by a handle leaves the access time alone, and locates all blocks at once. */
  private Digest read(long id, long length, Sink sink) throws IOException {
    DFSClient client = cluster.client();
    HdfsPathHandle handle =
        new HdfsPathHandle(StripedFile.inodePath(id), Optional.of(id), Optional.empty());
    CRC32 crc32 = new CRC32();
    CRC32C crc32c = new CRC32C();
    byte[] bytes = new byte[(int) Math.min(BUFFER_BYTES, length + 1)];
    long done = 0;
    try (DFSInputStream stored = client.open(handle, BUFFER_BYTES, true);
        InputStream in = user.isSuperuser() ? stored : client.createWrappedInputStream(stored)) {
      for (int count; (count = next(in, bytes)) > 0; done += count) {
        cluster.beforeReading(count);
        crc32.update(bytes, 0, count);
        crc32c.update(bytes, 0, count);
        sink.take(bytes, count);
        onProgress.accept(count);
      }
    }
    if (done != length) {
      throw new ReadFailure(new IOException("It gave " + done + " bytes of " + length));
    }
    return new Digest(done, crc32.getValue(), crc32c.getValue());
  }

  private static int next(InputStream in, byte[] bytes) throws IOException {
    Interrupts.check();
    try {
      return in.readNBytes(bytes, 0, bytes.length);
    } catch (IOException e) {
      Interrupts.check(e);
      throw new ReadFailure(e);
    }
  }
}
