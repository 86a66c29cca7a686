package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.operation.Bash;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.logging.LogManager;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * {@code test-cluster/run demo}. It exits 0 if all is the same, 1 if not, 2 for a bad file, 3 on
 * failure.
 */
final class Demo {
  /** The cluster needs twice this much disk. */
  private static final long MAX_FILE_GIB = 8;

  /** Several stripes, and a last one that ends inside a cell. */
  private static final int GENERATED_MEGABYTES = 50;

  private Demo() {}

  /** Takes the checkout's root, and optionally the file to store. */
  public static void main(String[] args) {
    int status;
    try {
      status = run(Path.of(args[0]), args.length > 1 ? Path.of(args[1]) : null);
    } catch (IOException | RuntimeException e) {
      LoggerFactory.getLogger(Demo.class).info("The demo failed", e);
      System.err.println(
          "The demo failed: " + e + "\nIts log is " + System.getProperty("demo.log"));
      status = 3;
    }
    System.exit(status);
  }

  private static int run(Path root, @Nullable Path given) throws IOException {
    if (given != null && !isUsable(given)) {
      return 2;
    }
    Path work = Files.createTempDirectory(root.resolve("test-cluster/target"), "demo");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> FileUtil.fullyDelete(work.toFile())));
    Path file = given != null ? given : generate(work.resolve("sample"));
    Path policyFile = root.resolve("conf/ec-policies.xml");
    List<ErasureCodingPolicy> policies = new ECPolicyLoader().loadPolicy(policyFile.toString());
    List<Trial> trials = Trial.of(policies);
    int dataNodes = trials.stream().mapToInt(Trial::dataNodes).max().orElseThrow();

    PrintStream terminal = System.out;
    // The NameNode announces its formatting there, and its web server uses java.util.logging.
    LogManager.getLogManager().reset();
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    terminal.println(
        "# Starting " + dataNodes + " DataNodes, to store " + Files.size(file) + " bytes");
    try (LocalCluster cluster =
        new LocalCluster(
            LocalCluster.shippedSettings(root.resolve("conf")), work.resolve("hdfs"), dataNodes)) {
      Story story =
          new Story(
              cluster, terminal, policies.stream().map(ErasureCodingPolicy::getName).toList());
      return new Tour(cluster, terminal).run(policyFile, trials, file, story::run) ? 0 : 1;
    }
  }

  private static boolean isUsable(Path file) throws IOException {
    String name = Bash.quote(file.toString());
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      System.err.println(name + " is not a readable file.");
      return false;
    }
    if (Files.size(file) > MAX_FILE_GIB << 30) {
      System.err.println(name + " is larger than the demo's limit of " + MAX_FILE_GIB + " GiB.");
      return false;
    }
    return true;
  }

  private static Path generate(Path file) throws IOException {
    Random random = new Random(1);
    byte[] megabyte = new byte[1_000_000];
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int i = 0; i < GENERATED_MEGABYTES; i++) {
        random.nextBytes(megabyte);
        out.write(megabyte);
      }
    }
    return file;
  }
}
