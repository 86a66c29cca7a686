package io.hadoopec.testcluster.suites;

import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ContentSummary;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.FutureDataInputStreamBuilder;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.contract.AbstractFSContract;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/**
 * Hadoop's contract tests write the files that they then read. Here the writes go to a tree on
 * HDFS, which takes the place of an archive's members before the next read. Every read is of {@code
 * ae://} itself.
 */
final class ArchiveContract extends AbstractFSContract {
  private static final String VAULT = "/vault";
  private static final String TREE = "/tree";

  private final FileSystem fs;

  ArchiveContract(Configuration conf, ArchiveRig rig) {
    super(conf);
    for (String feature :
        List.of(
            "is-case-sensitive",
            "supports-getfilestatus",
            "supports-seek",
            "supports-positioned-readable",
            "supports-strict-exceptions",
            "supports-unbuffer",
            "supports-block-locality",
            "rejects-seek-past-eof")) {
      conf.setBoolean("fs.contract." + feature, true);
    }
    try {
      fs = new Filled(rig);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public FileSystem getTestFileSystem() {
    return fs;
  }

  @Override
  public String getScheme() {
    return "ae";
  }

  @Override
  public Path getTestPath() {
    return new Path(VAULT + TREE + "/test");
  }

  private static final class Filled extends FilterFileSystem {
    private final ArchiveRig rig;
    private boolean isStale = true;

    Filled(ArchiveRig rig) throws IOException {
      super(FileSystem.get(URI.create("ae:///"), rig.cluster.conf()));
      this.rig = rig;
    }

    private Path source(Path member) {
      isStale = true;
      return new Path(member.toUri().getPath().substring(VAULT.length()));
    }

    private FileSystem fresh() throws IOException {
      if (isStale) {
        rig.fs.delete(new Path(VAULT), true);
        rig.fs.createNewFile(new Path(VAULT, "archive.lock"));
        rig.fs.createNewFile(new Path(VAULT, "format-2-ae-1-1-0"));
        rig.run(0, "put", VAULT, TREE);
        isStale = false;
      }
      return fs;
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
      return rig.fs.create(source(path), overwrite);
    }

    @Override
    public FSDataOutputStreamBuilder<?, ?> createFile(Path path) {
      return rig.fs.createFile(source(path)).recursive();
    }

    @Override
    public boolean mkdirs(Path path) throws IOException {
      return rig.fs.mkdirs(source(path));
    }

    @Override
    public boolean mkdirs(Path path, FsPermission permission) throws IOException {
      return mkdirs(path);
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
      return rig.fs.delete(source(path), recursive);
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) throws IOException {
      return fresh().open(path, bufferSize);
    }

    @Override
    public FutureDataInputStreamBuilder openFile(Path path) throws IOException {
      return fresh().openFile(path);
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
      return fresh().getFileStatus(path);
    }

    @Override
    public ContentSummary getContentSummary(Path path) throws IOException {
      return fresh().getContentSummary(path);
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
      return fresh().listStatus(path);
    }

    @Override
    public RemoteIterator<FileStatus> listStatusIterator(Path path) throws IOException {
      return fresh().listStatusIterator(path);
    }

    @Override
    public RemoteIterator<LocatedFileStatus> listLocatedStatus(Path path) throws IOException {
      return fresh().listLocatedStatus(path);
    }

    @Override
    protected RemoteIterator<LocatedFileStatus> listLocatedStatus(Path path, PathFilter filter)
        throws IOException {
      fresh();
      return super.listLocatedStatus(path, filter);
    }
  }
}
