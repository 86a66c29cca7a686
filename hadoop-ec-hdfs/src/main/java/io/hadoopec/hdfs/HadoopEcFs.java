package io.hadoopec.hdfs;

import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.AbstractFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FilterFs;
import org.apache.hadoop.fs.Hdfs;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;

/**
 * What {@link HadoopEcFileSystem} is to {@code FileSystem}, for users of {@code FileContext}. Name
 * it in {@code fs.AbstractFileSystem.hdfs.impl}.
 *
 * <p>Hadoop's {@link Hdfs} cannot be extended, so this wraps one, and cannot be cast to it.
 */
public final class HadoopEcFs extends FilterFs {
  /** Hadoop calls this by reflection. */
  public HadoopEcFs(URI uri, Configuration conf) throws IOException, URISyntaxException {
    super(withOurClient(uri, conf));
  }

  private static Hdfs withOurClient(URI uri, Configuration conf) throws IOException {
    Configuration stock = new Configuration(conf);
    stock.setClass("fs.AbstractFileSystem.hdfs.impl", Hdfs.class, AbstractFileSystem.class);
    Hdfs hdfs = (Hdfs) AbstractFileSystem.createFileSystem(uri, stock);
    // As with Hadoop's own, the client lasts as long as the JVM: nothing ever closes an Hdfs.
    HadoopEcFileSystem ours = new HadoopEcFileSystem();
    ours.initialize(uri, conf);
    Internals.swapClient(hdfs, ours.getClient()).close();
    return hdfs;
  }

  /** The inherited one would fetch a whole directory at once. */
  @Override
  public RemoteIterator<FileStatus> listStatusIterator(Path directory) throws IOException {
    return getMyFs().listStatusIterator(directory);
  }
}
