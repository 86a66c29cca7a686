package io.hadoopec.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FsShell;
import org.apache.hadoop.hdfs.tools.ECAdmin;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;

/**
 * Runs the classes behind {@code hdfs ec} and {@code hdfs dfs}, and prints each command as it would
 * be typed. Those classes use the JVM's standard streams, so only one may run at a time.
 */
final class HdfsShell {
  private final Configuration conf;
  private final PrintStream terminal;

  HdfsShell(Configuration conf, PrintStream terminal) {
    this.conf = conf;
    this.terminal = terminal;
  }

  /** Runs {@code hdfs} with these words, of which the first is {@code ec} or {@code dfs}. */
  void run(String... words) throws IOException {
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    run("", InputStream.nullInputStream(), messages, messages, words);
  }

  /** Goes through standard input, because Hadoop reads a file's name as a URI and a glob. */
  void put(Path file, String target) throws IOException {
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    try (InputStream in = Files.newInputStream(file)) {
      run(" < " + quote(file.toString()), in, messages, messages, "dfs", "-put", "-", target);
    }
  }

  String sha256(String path) throws IOException {
    try (Sha256 sum = new Sha256()) {
      run(
          " | sha256sum",
          InputStream.nullInputStream(),
          sum,
          new ByteArrayOutputStream(),
          "dfs",
          "-cat",
          path);
      return sum.hex();
    }
  }

  private void run(
      String redirection,
      InputStream in,
      OutputStream out,
      ByteArrayOutputStream errors,
      String... words)
      throws IOException {
    String command =
        Arrays.stream(words)
            .map(HdfsShell::quote)
            .collect(Collectors.joining(" ", "hdfs ", redirection));
    terminal.println("$ " + command);
    Tool tool = words[0].equals("ec") ? new ECAdmin(conf) : new FsShell();
    InputStream standardIn = System.in;
    PrintStream standardOut = System.out;
    PrintStream standardErr = System.err;
    int status;
    try {
      System.setIn(in);
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(errors, true, UTF_8));
      status = ToolRunner.run(conf, tool, Arrays.copyOfRange(words, 1, words.length));
    } catch (Exception e) {
      throw new IOException(command + " failed: " + e, e);
    } finally {
      System.setIn(standardIn);
      System.setOut(standardOut);
      System.setErr(standardErr);
    }
    if (status != 0) {
      throw new IOException(command + " failed: " + errors.toString(UTF_8).strip());
    }
  }

  /** A word as Bash reads it back, with nothing in it that a terminal would act on. */
  static String quote(String word) {
    if (word.matches("[\\w./=,+-]+")) {
      return word;
    }
    if (word.codePoints().noneMatch(HdfsShell::needsEscape)) {
      return "'" + word + "'";
    }
    StringBuilder quoted = new StringBuilder("$'");
    for (int character : word.codePoints().toArray()) {
      String text = Character.toString(character);
      boolean escape = needsEscape(character) || character == '\\';
      quoted.append(
          escape ? HexFormat.of().withPrefix("\\x").formatHex(text.getBytes(UTF_8)) : text);
    }
    return quoted.append('\'').toString();
  }

  private static boolean needsEscape(int character) {
    return character == '\''
        || Character.isISOControl(character)
        || Character.getType(character) == Character.FORMAT;
  }
}
