package org.apache.hadoop.hdfs;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.EnumSet;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.util.DataChecksum;
import org.apache.hadoop.util.Progressable;

/** As {@link ExtensibleInputStream}, and under the same rules, for writing striped files. */
public abstract class ExtensibleStripedOutputStream extends DFSStripedOutputStream {
  /** For a file that the NameNode has just created. The stream is not yet started. */
  protected ExtensibleStripedOutputStream(
      DFSClient client,
      String path,
      HdfsFileStatus file,
      EnumSet<CreateFlag> flags,
      Progressable progress,
      DataChecksum checksum,
      String[] favoredNodes)
      throws IOException {
    super(client, path, file, flags, progress, checksum, favoredNodes);
  }

  /** Hadoop's own stream, started, for a new file that has turned out to be replicated. */
  public static DFSOutputStream replicated(
      DFSClient client,
      String path,
      HdfsFileStatus file,
      EnumSet<CreateFlag> flags,
      Progressable progress,
      DataChecksum checksum,
      String[] favoredNodes) {
    DFSOutputStream stream =
        new DFSOutputStream(client, path, file, flags, progress, checksum, favoredNodes, true);
    stream.start();
    return stream;
  }

  /** The way in which a packet takes data, as opposed to parity. */
  public static void append(DFSPacket packet, byte[] bytes, int offset, int length)
      throws ClosedChannelException {
    packet.writeData(bytes, offset, length);
  }
}
