package io.hadoopec.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** A PATH of the command line: the HDFS that it is on, and its absolute name there. */
record Root(DistributedFileSystem fs, String path) {
  /** Throws for a path that does not exist, so that a typing error cannot look like good health. */
  static List<Root> resolve(List<String> arguments, Configuration conf) throws IOException {
    List<Root> roots = new ArrayList<>();
    for (String argument : arguments) {
      Path given = new Path(argument);
      FileSystem named = given.getFileSystem(conf);
      if (!named.exists(given)) {
        throw new IOException(named.makeQualified(given) + " does not exist.");
      }
      Path path =
          named instanceof DistributedFileSystem
              ? named.makeQualified(given)
              : named.resolvePath(given);
      if (!(path.getFileSystem(conf) instanceof DistributedFileSystem hdfs)) {
        throw new IOException(path + " is not on HDFS. Give an hdfs:// path, or set fs.defaultFS.");
      }
      roots.add(new Root(hdfs, path.toUri().getPath()));
    }
    return roots;
  }
}
