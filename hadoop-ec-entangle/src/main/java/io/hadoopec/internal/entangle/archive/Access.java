package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.security.Principal;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.RawLocalFileSystem;

/**
 * Whose a member was when it was put.
 *
 * @param mode the permissions and the sticky bit
 */
public record Access(String owner, String group, int mode) {
  static final int MODE_BITS = 01777;
  static final int MAX_NAME_BYTES = 255;

  static Access of(FileSystem fs, FileStatus status) throws IOException {
    Access access;
    if (fs instanceof RawLocalFileSystem local
        && FileSystems.getDefault().supportedFileAttributeViews().contains("unix")) {
      // Hadoop may start a process for each local file to learn these.
      Map<String, Object> unix =
          Files.readAttributes(
              local.pathToFile(status.getPath()).toPath(), "unix:owner,group,mode");
      access =
          new Access(
              ((Principal) requireNonNull(unix.get("owner"))).getName(),
              ((Principal) requireNonNull(unix.get("group"))).getName(),
              (Integer) requireNonNull(unix.get("mode")) & MODE_BITS);
    } else {
      access =
          new Access(
              status.getOwner(), status.getGroup(), status.getPermission().toShort() & MODE_BITS);
    }
    if (Math.max(access.owner.getBytes(UTF_8).length, access.group.getBytes(UTF_8).length)
        > MAX_NAME_BYTES) {
      throw new IOException(
          status.getPath() + " has an owner or a group of more than " + MAX_NAME_BYTES + " bytes.");
    }
    return access;
  }
}
