package io.hadoopec.internal.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.cli.HadoopEc;
import io.hadoopec.internal.operation.Bash;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FsShell;
import org.apache.hadoop.hdfs.tools.DFSAdmin;
import org.apache.hadoop.hdfs.tools.ECAdmin;
import org.apache.hadoop.tools.DistCp;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;

/**
 * Runs the classes behind {@code hdfs}, {@code hadoop} and {@code hadoop-ec}, and prints each
 * command as it would be typed. Those classes use the JVM's standard streams, so only one may run
 * at a time.
 */
public final class HdfsShell {
  private final Configuration conf;
  private final PrintStream terminal;

  public HdfsShell(Configuration conf, PrintStream terminal) {
    this.conf = conf;
    this.terminal = terminal;
  }

  /** One that prints nothing. */
  public HdfsShell(Configuration conf) {
    this(conf, new PrintStream(OutputStream.nullOutputStream()));
  }

  /** What a command left behind. */
  public record Exit(int status, String out, String err) {
    /** Fails unless the command had this status, and returns all that it printed. */
    public String require(int expected) {
      if (status != expected) {
        throw new AssertionError("Expected the status " + expected + ", but got " + this);
      }
      return out + err;
    }
  }

  /** Runs a command, and throws if it fails. */
  public void run(String... words) throws IOException {
    require(attempt(words), words);
  }

  public Exit hadoopEc(String... arguments) throws IOException {
    return attempt(
        Stream.concat(Stream.of("hadoop-ec"), Stream.of(arguments)).toArray(String[]::new));
  }

  public Exit attempt(String... words) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Exit exit = run("", InputStream.nullInputStream(), out, words);
    return new Exit(exit.status(), out.toString(UTF_8), exit.err());
  }

  /** Goes through standard input, because Hadoop reads a file's name as a URI and a glob. */
  public void put(Path file, String target) throws IOException {
    String[] words = {"hdfs", "dfs", "-put", "-", target};
    try (InputStream in = Files.newInputStream(file)) {
      require(
          run(" < " + Bash.quote(file.toString()), in, OutputStream.nullOutputStream(), words),
          words);
    }
  }

  /** Empty if the file cannot be read. */
  public Optional<String> sha256(String path) throws IOException {
    try (Sha256 sum = new Sha256()) {
      Exit exit =
          run(" | sha256sum", InputStream.nullInputStream(), sum, "hdfs", "dfs", "-cat", path);
      return exit.status() == 0 ? Optional.of(sum.hex()) : Optional.empty();
    }
  }

  private static void require(Exit exit, String... words) throws IOException {
    if (exit.status() != 0) {
      throw new IOException(
          String.join(" ", words) + " failed: " + (exit.out() + exit.err()).strip());
    }
  }

  private Tool hadoopTool(String name) throws IOException {
    try {
      return switch (name) {
        case "dfs", "fs" -> new FsShell();
        case "ec" -> new ECAdmin(conf);
        case "dfsadmin" -> new DFSAdmin(conf);
        case "distcp" -> new DistCp(conf, null);
        default -> throw new IllegalArgumentException("Use dfs, fs, ec, dfsadmin or distcp.");
      };
    } catch (Exception e) {
      throw new IOException("Cannot run " + name + ": " + e, e);
    }
  }

  private Exit run(String redirection, InputStream in, OutputStream out, String... words)
      throws IOException {
    String command = Arrays.stream(words).map(Bash::quote).collect(Collectors.joining(" "));
    terminal.println("$ " + command + redirection);
    boolean isOurs = words[0].equals("hadoop-ec");
    Tool tool = isOurs ? new HadoopEc() : hadoopTool(words[1]);
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    InputStream standardIn = System.in;
    PrintStream standardOut = System.out;
    PrintStream standardErr = System.err;
    try {
      System.setIn(in);
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(errors, true, UTF_8));
      int status =
          ToolRunner.run(conf, tool, Arrays.copyOfRange(words, isOurs ? 1 : 2, words.length));
      return new Exit(status, "", errors.toString(UTF_8));
    } catch (Exception e) {
      throw new IOException(command + " failed: " + e, e);
    } finally {
      System.setIn(standardIn);
      System.setOut(standardOut);
      System.setErr(standardErr);
    }
  }
}
