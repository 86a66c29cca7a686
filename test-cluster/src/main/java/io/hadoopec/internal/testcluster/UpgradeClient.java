package io.hadoopec.internal.testcluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.io.erasurecode.ECSchema;

/**
 * The application of {@code .ci/try-upgrade}. It uses Hadoop's classes alone, so it runs beside the
 * jar of any release. A file's bytes follow from its name.
 */
final class UpgradeClient {
  private static final Path FILES = new Path("/files");

  /** With k = 6, a whole stripe and a part of the next. */
  private static final int LENGTH = 7_654_321;

  private static final int PAUSE_MILLIS = 300;

  private UpgradeClient() {}

  /** Takes {@code write CODEC:K:M...}, or {@code read GLOB...} and perhaps {@code --on}. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Configuration conf = new HdfsConfiguration();
    List<String> words = Stream.of(args).skip(1).filter(word -> !word.equals("--on")).toList();
    if (args[0].equals("write")) {
      write((DistributedFileSystem) FileSystem.get(conf), words);
      return;
    }
    boolean goesOn = List.of(args).contains("--on");
    do {
      for (String glob : words) {
        FileSystem fs = new Path(glob).getFileSystem(conf);
        for (FileStatus file : fs.globStatus(new Path(glob))) {
          read(fs, file.getPath());
          Thread.sleep(goesOn ? PAUSE_MILLIS : 0);
        }
      }
    } while (goesOn);
  }

  /** One file under each of these shapes, and under each policy that is enabled already. */
  private static void write(DistributedFileSystem fs, List<String> shapes) throws IOException {
    for (String shape : shapes) {
      String[] parts = shape.split(":", -1);
      ECSchema schema =
          new ECSchema(parts[0], Integer.parseInt(parts[1]), Integer.parseInt(parts[2]));
      ErasureCodingPolicy policy = new ErasureCodingPolicy(schema, 1 << 20);
      fs.addErasureCodingPolicies(new ErasureCodingPolicy[] {policy});
      fs.enableErasureCodingPolicy(policy.getName());
    }
    for (ErasureCodingPolicyInfo policy : fs.getAllErasureCodingPolicies()) {
      if (policy.isEnabled()) {
        Path file = new Path(FILES, policy.getPolicy().getName());
        try (OutputStream out =
            fs.createFile(file).recursive().ecPolicyName(file.getName()).build()) {
          out.write(content(file));
        }
        System.out.println("Wrote " + file);
      }
    }
  }

  private static void read(FileSystem fs, Path file) throws IOException {
    try (InputStream in = fs.open(file)) {
      int wrong = Arrays.mismatch(in.readAllBytes(), content(file));
      if (wrong >= 0) {
        throw new IOException("Byte " + wrong + " of " + file + " is WRONG");
      }
    }
    System.out.println("Read " + file);
  }

  private static byte[] content(Path file) {
    byte[] bytes = new byte[LENGTH];
    new SplittableRandom(file.getName().hashCode()).nextBytes(bytes);
    return bytes;
  }
}
