package io.hadoopec.entangle;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.DelegateToFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;

/**
 * What {@link ArchiveFileSystem} is to {@code FileSystem}, for users of {@code FileContext}. Name
 * it in {@code fs.AbstractFileSystem.ae.impl}.
 */
public final class ArchiveFs extends DelegateToFileSystem {
  /** Hadoop calls this by reflection. */
  public ArchiveFs(URI uri, Configuration conf) throws IOException, URISyntaxException {
    // A FileContext makes one of these for each call and never closes it, so they share Hadoop's
    // cached file system, with its clients and indexes. The filter keeps it from a second start.
    super(uri, new FilterFileSystem(FileSystem.get(uri, conf)), conf, "ae", false);
  }

  /** A member's name may have a colon. */
  @Override
  public boolean isValidName(String path) {
    return super.isValidName(path.replace(':', '-'));
  }
}
