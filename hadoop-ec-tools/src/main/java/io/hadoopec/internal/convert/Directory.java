package io.hadoopec.internal.convert;

import io.hadoopec.internal.group.StripedFile;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** A directory at one moment. */
record Directory(String path, HdfsFileStatus status) {
  /** Those above a path, from the root down. */
  static List<Directory> above(DFSClient client, String below) throws IOException {
    List<Directory> all = new ArrayList<>();
    for (int end = 0; end >= 0 && end < below.length() - 1; end = below.indexOf('/', end + 1)) {
      String path = below.substring(0, Math.max(1, end));
      HdfsFileStatus status = client.getFileInfo(path);
      if (status == null || !status.isDirectory()) {
        throw new FileNotFoundException(path + " does not exist");
      }
      all.add(new Directory(path, status));
    }
    return all;
  }

  /** Names it wherever it is moved. */
  String address() {
    return StripedFile.inodePath(status.getFileId());
  }

  String child(String name) {
    return path.endsWith("/") ? path + name : path + "/" + name;
  }

  /** The entries that sort after a name, for as long as they are wanted. */
  static List<HdfsFileStatus> list(
      DFSClient client, String directory, String after, Predicate<String> isWanted)
      throws IOException {
    List<HdfsFileStatus> found = new ArrayList<>();
    DirectoryListing page = client.listPaths(directory, DFSUtilClient.string2Bytes(after));
    while (page != null) {
      for (HdfsFileStatus entry : page.getPartialListing()) {
        if (!isWanted.test(entry.getLocalName())) {
          return found;
        }
        found.add(entry);
      }
      page = page.hasMore() ? client.listPaths(directory, page.getLastName()) : null;
    }
    return found;
  }
}
