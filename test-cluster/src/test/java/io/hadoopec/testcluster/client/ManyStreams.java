package io.hadoopec.testcluster.client;

import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Takes a path and a number of streams. One thread reads the file through all of them in turns. */
final class ManyStreams {
  private ManyStreams() {}

  /** What it prints if every stream has given the right bytes. */
  static String success(byte[] file) {
    CRC32 crc = new CRC32();
    crc.update(file);
    return "CRCs: [" + crc.getValue() + "]";
  }

  public static void main(String[] arguments) throws IOException {
    Path path = new Path(arguments[0]);
    FileSystem fs = path.getFileSystem(ClusterExtension.shippedSettings());
    List<FSDataInputStream> streams = new ArrayList<>();
    List<CRC32> crcs = new ArrayList<>();
    for (int i = 0; i < Integer.parseInt(arguments[1]); i++) {
      streams.add(fs.open(path));
      crcs.add(new CRC32());
    }
    byte[] buffer = new byte[100_000];
    while (streams.get(0).available() > 0) {
      for (int i = 0; i < streams.size(); i++) {
        crcs.get(i).update(buffer, 0, streams.get(i).read(buffer));
      }
    }
    System.out.println("CRCs: " + crcs.stream().map(CRC32::getValue).distinct().toList());
  }
}
