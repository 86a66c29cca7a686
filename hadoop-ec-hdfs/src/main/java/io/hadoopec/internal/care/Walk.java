package io.hadoopec.internal.care;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Visits the files under a path, a page of each directory at a time. */
public final class Walk {
  /** Takes each file. */
  @FunctionalInterface
  public interface Visitor {
    void visit(String path, HdfsFileStatus status) throws IOException;
  }

  /** Takes each failure to list or to visit. Throwing ends the walk. */
  @FunctionalInterface
  public interface OnFailure {
    void failed(String path, Exception cause) throws IOException;
  }

  private final DFSClient client;
  private final String skipped;
  private final Visitor visitor;
  private final OnFailure onFailure;

  private Walk(DFSClient client, String skipped, Visitor visitor, OnFailure onFailure) {
    this.client = client;
    this.skipped = skipped;
    this.visitor = visitor;
    this.onFailure = onFailure;
  }

  /** Visits the erasure-coded files. It enters neither snapshots nor the seals' directory. */
  public static void stripedFiles(Site site, String root, Visitor visitor, OnFailure onFailure)
      throws IOException {
    Visitor stripedOnly =
        (path, status) -> {
          if (status.getErasureCodingPolicy() != null) {
            visitor.visit(path, status);
          }
        };
    new Walk(site.client(), site.seals().root().toUri().getPath(), stripedOnly, onFailure)
        .start(root);
  }

  public static void allFiles(Site site, String root, Visitor visitor, OnFailure onFailure)
      throws IOException {
    new Walk(site.client(), "", visitor, onFailure).start(root);
  }

  /**
   * Passes on the failures of single files, other than their having gone in the meantime. It ends
   * the walk if the NameNode itself does not answer.
   */
  public static OnFailure goingOn(Site site, OnFailure report) {
    return (path, cause) -> {
      if (site.client().getFileInfo("/") != null && !(cause instanceof FileNotFoundException)) {
        report.failed(path, cause);
      }
    };
  }

  private void start(String root) throws IOException {
    HdfsFileStatus status = client.getFileInfo(root);
    if (status == null) {
      onFailure.failed(root, new FileNotFoundException(root + " does not exist"));
    } else {
      enter(root, status);
    }
  }

  /** HDFS limits the depth of a path to 1000, which the stack holds. */
  private void enter(String path, HdfsFileStatus status) throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("Interrupted at " + path);
    }
    if (status.isDirectory() && !path.equals(skipped)) {
      list(path);
    } else if (status.isFile()) {
      try {
        visitor.visit(path, status);
      } catch (IOException | IllegalArgumentException e) {
        onFailure.failed(path, e);
      }
    }
  }

  private void list(String directory) throws IOException {
    for (byte[] after = HdfsFileStatus.EMPTY_NAME; ; ) {
      DirectoryListing page;
      try {
        page = client.listPaths(directory, after);
        if (page == null) {
          throw new FileNotFoundException(directory + " does not exist");
        }
      } catch (IOException e) {
        onFailure.failed(directory, e);
        return;
      }
      for (HdfsFileStatus child : page.getPartialListing()) {
        enter(child.getFullName(directory), child);
      }
      if (!page.hasMore()) {
        return;
      }
      after = page.getLastName();
    }
  }
}
