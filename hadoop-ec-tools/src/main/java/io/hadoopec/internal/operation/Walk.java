package io.hadoopec.internal.operation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.router.NoNameserviceException;
import io.hadoopec.internal.router.Router;
import io.hadoopec.internal.seal.SealStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.AccessControlException;

/** Visits the files under a path, a page of each directory at a time. */
public final class Walk {
  /** Takes each file. */
  @FunctionalInterface
  public interface Visitor {
    void visit(String path, HdfsFileStatus status) throws IOException;

    /** Comes before a directory is listed. If it throws, the directory is listed all the same. */
    default boolean enters(String directory, HdfsFileStatus status) throws IOException {
      return true;
    }
  }

  /** Takes each failure to list or to visit. Throwing ends the walk. */
  @FunctionalInterface
  public interface OnFailure {
    void failed(String path, Exception cause) throws IOException;
  }

  /** With 16 hex digits, the name of a directory in which a conversion makes a copy. */
  public static final String STAGE_PREFIX = ".hadoop-ec-convert.";

  private static final Pattern STAGED =
      Pattern.compile("/" + Pattern.quote(STAGE_PREFIX) + "[0-9a-f]{16}(/|\\z)");

  /** HDFS creates no path deeper than 1000, but renames can stack them up. */
  private static final int MAX_DEPTH = 1000;

  private final HdfsCluster cluster;
  private final String skipped;
  private final String from;
  private final Visitor visitor;
  private final OnFailure onFailure;

  private Walk(
      HdfsCluster cluster, String skipped, String from, Visitor visitor, OnFailure onFailure) {
    this.from = from;
    this.cluster = cluster;
    this.skipped = skipped;
    this.visitor = visitor;
    this.onFailure = onFailure;
  }

  /** Visits the erasure-coded files. It enters no snapshot, and none of our own directories. */
  public static void stripedFiles(
      HdfsCluster cluster, String root, Visitor visitor, OnFailure onFailure) throws IOException {
    Visitor stripedOnly =
        (path, status) -> {
          if (status.getErasureCodingPolicy() != null) {
            visitor.visit(path, status);
          }
        };
    usersFiles(cluster, root, "", stripedOnly, onFailure);
  }

  /**
   * Likewise, but replicated files too.
   *
   * @param from the path to go on from, which need not exist any more, or empty
   */
  public static void usersFiles(
      HdfsCluster cluster, String root, String from, Visitor visitor, OnFailure onFailure)
      throws IOException {
    new Walk(cluster, cluster.seals().root().toUri().getPath(), from, visitor, onFailure)
        .start(root);
  }

  public static boolean isUnder(String path, String directory) {
    return directory.equals("/") || path.equals(directory) || path.startsWith(directory + "/");
  }

  /** Whether it is a conversion's directory, or the copy in one. */
  public static boolean isStaged(String path) {
    return STAGED.matcher(path).find();
  }

  public static void allFiles(
      HdfsCluster cluster, String root, Visitor visitor, OnFailure onFailure) throws IOException {
    new Walk(cluster, "", "", visitor, onFailure).start(root);
  }

  /**
   * Reports the failures of single paths. It ends the walk if the NameNode itself does not answer.
   */
  public static OnFailure goingOn(HdfsCluster cluster, Consumer<Result> report) {
    return (path, cause) -> {
      if (cause instanceof NoNameserviceException noWay) {
        throw noWay;
      }
      cluster.client().getFileInfo("/");
      Router router = cluster.router().orElse(null);
      if (router != null) {
        router.forgetSilent();
      }
      report.accept(Result.failure(path, cause));
    };
  }

  private void start(String root) throws IOException {
    HdfsFileStatus status = cluster.client().getFileInfo(root);
    if (status == null) {
      onFailure.failed(root, new FileNotFoundException(root + " does not exist"));
    } else {
      enter(root, status, 0);
    }
  }

  private void enter(String path, HdfsFileStatus status, int depth) throws IOException {
    Interrupts.check();
    if (!skipped.isEmpty() && isStaged(path)) {
      return;
    } else if (depth > MAX_DEPTH) {
      onFailure.failed(
          path, new IOException("It lies more than " + MAX_DEPTH + " directories deep"));
    } else if (status.isDirectory() && !live(path).equals(skipped)) {
      if (isWanted(path, status)) {
        list(path, status, depth);
      }
    } else if (status.isFile()) {
      try {
        visitor.visit(path, status);
      } catch (IOException | IllegalArgumentException e) {
        Interrupts.check(e);
        onFailure.failed(path, e);
      }
    }
  }

  private boolean isWanted(String directory, HdfsFileStatus status) throws IOException {
    try {
      return visitor.enters(directory, status);
    } catch (IOException e) {
      Interrupts.check(e);
      onFailure.failed(directory, e);
      return true;
    }
  }

  /** The path without the part that leads into a snapshot. */
  private static String live(String path) {
    return path.replaceFirst(Pattern.quote(StripedFile.SNAPSHOTS) + "[^/]+", "");
  }

  /** A directory that a sealing made on the way to the seals, which only the superuser can list. */
  private boolean holdsOnlySeals(String directory, HdfsFileStatus status) throws IOException {
    // A Router may mount a nameservice's root anywhere.
    String name = directory.substring(directory.lastIndexOf('/'));
    return SealStore.isMadeForSeals(directory, status)
        && (skipped.startsWith(live(directory) + "/")
            || (skipped.startsWith(name + "/") && cluster.router().isPresent()));
  }

  private void list(String directory, HdfsFileStatus status, int depth) throws IOException {
    for (byte[] after = resume(directory, depth); ; ) {
      DirectoryListing page;
      try {
        page = cluster.client().listPaths(directory, after);
        if (page == null) {
          throw new FileNotFoundException(directory + " does not exist");
        }
      } catch (IOException e) {
        Interrupts.check(e);
        if (!(e instanceof AccessControlException && holdsOnlySeals(directory, status))) {
          onFailure.failed(directory, e);
        }
        return;
      }
      for (HdfsFileStatus child : page.getPartialListing()) {
        enter(child.getFullName(directory), child, depth + 1);
      }
      if (!page.hasMore()) {
        return;
      }
      after = page.getLastName();
    }
  }

  /** Enters the child that leads to where the walk goes on, and returns the name to list after. */
  private byte[] resume(String directory, int depth) throws IOException {
    String prefix = directory.endsWith("/") ? directory : directory + "/";
    if (!from.startsWith(prefix) || from.equals(prefix)) {
      return HdfsFileStatus.EMPTY_NAME;
    }
    String name = from.substring(prefix.length()).split("/", 2)[0];
    HdfsFileStatus child = cluster.client().getFileInfo(prefix + name);
    if (child != null) {
      enter(prefix + name, child, depth + 1);
    }
    return name.getBytes(UTF_8);
  }
}
