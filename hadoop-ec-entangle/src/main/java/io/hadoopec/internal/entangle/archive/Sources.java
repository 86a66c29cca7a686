package io.hadoopec.internal.entangle.archive;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** Lists what a put will add, so that a bad request is refused before a byte is written. */
public final class Sources {
  /** A file or tree to add. Its members' names all start with its own. */
  private record Tree(FileSystem fs, Path root) {}

  private final Archive archive;
  private final List<Member> members = new ArrayList<>();

  /** The tree of each member. */
  private final List<Tree> trees = new ArrayList<>();

  private final Map<Access, Access> shared = new HashMap<>();
  private final Set<String> names = new HashSet<>();
  private int count;
  private long length;

  Sources(Archive archive) {
    this.archive = archive;
    count = archive.below("").size();
  }

  /** Hadoop's local file system hides files named like its checksums, and writes more of them. */
  public static FileSystem plain(FileSystem fs) {
    return fs instanceof LocalFileSystem local ? local.getRawFileSystem() : fs;
  }

  void add(Path source, Configuration conf) throws IOException {
    FileSystem fs = plain(source.getFileSystem(conf));
    Path root = fs.makeQualified(source);
    if (root.isRoot() || (archive.directory() + "/").startsWith(root + "/")) {
      throw new IOException(root + " is a root or holds the archive. Name what is in it instead.");
    }
    if (archive.has(root.getName()) || !names.add(root.getName())) {
      throw new IOException(
          "The name "
              + root.getName()
              + " already exists in "
              + archive.directory()
              + " or in this put.");
    }
    walk(new Tree(fs, root), fs.getFileStatus(root), root.getName());
  }

  private void walk(Tree tree, FileStatus status, String name) throws IOException {
    Member.checkName(name);
    long size = status.isDirectory() ? 0 : status.getLen();
    if (++count > Format.MAX_MEMBERS || size > Format.MAX_PUT_BYTES - length) {
      throw new IOException(
          "An archive holds "
              + Format.MAX_MEMBERS
              + " members, and one put "
              + (Format.MAX_PUT_BYTES >> 40)
              + " TiB. "
              + name
              + " is past that.");
    }
    Access access =
        archive.format() == Format.FIRST
            ? null
            : shared.computeIfAbsent(Access.of(tree.fs(), status), same -> same);
    members.add(
        new Member(
            name,
            status.isDirectory(),
            archive.nextPut(),
            length,
            size,
            status.getModificationTime(),
            access));
    trees.add(tree);
    length += size;
    if (status.isDirectory()) {
      for (FileStatus child : children(tree.fs(), status.getPath())) {
        walk(tree, child, name + "/" + child.getPath().getName());
      }
    } else if (tree.fs() instanceof RawLocalFileSystem local
        && !local.pathToFile(status.getPath()).isFile()) {
      throw new IOException(status.getPath() + " is neither a regular file nor a directory.");
    } else if (tree.fs() instanceof DistributedFileSystem hdfs
        && !hdfs.isFileClosed(status.getPath())) {
      throw new IOException(status.getPath() + " is still open for writing.");
    }
  }

  private static FileStatus[] children(FileSystem fs, Path directory) throws IOException {
    FileStatus[] children = fs.listStatus(directory);
    // The local listing leaves out, with no error, whatever it cannot look up.
    if (fs instanceof RawLocalFileSystem local
        && FileUtil.list(local.pathToFile(directory)).length != children.length) {
      throw new IOException(
          directory
              + " is changing, or has a broken link or a name that this locale cannot spell. For accents, set LC_ALL=C.UTF-8.");
    }
    Arrays.sort(children);
    return children;
  }

  List<Member> members() {
    return members;
  }

  FileSystem fs(int member) {
    return trees.get(member).fs();
  }

  Path path(int member) {
    return Member.below(trees.get(member).root().getParent(), members.get(member).name());
  }
}
