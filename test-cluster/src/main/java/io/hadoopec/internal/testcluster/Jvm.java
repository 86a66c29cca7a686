package io.hadoopec.internal.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A JVM that a {@link JavaCommand} started, and all that it prints. It is killed on closing. */
public final class Jvm implements AutoCloseable {
  public static final int KILLED = 137;
  public static final int INTERRUPTED = 143;

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Path output;
  private final Process process;

  Jvm(ProcessBuilder command) throws IOException {
    output = Files.createTempFile("hadoop-ec-jvm", ".log");
    process = command.redirectErrorStream(true).redirectOutput(output.toFile()).start();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Waits until the condition holds, and fails if the JVM ends first. */
  public void await(String what, LocalCluster.Condition condition) throws IOException {
    LocalCluster.await(what, () -> !isAlive() || condition.holds());
    if (!isAlive()) {
      throw new AssertionError("The JVM ended before " + what + ": " + output());
    }
  }

  public void awaitOutput(String text) throws IOException {
    await(text, () -> output().contains(text));
  }

  /** Fails unless it exits with this status, and returns its output. */
  public String awaitExit(int status) throws IOException {
    return new HdfsShell.Exit(killAfter(PATIENCE), output(), "").require(status);
  }

  /** Returns its exit status, which is {@link #KILLED} unless it ended by itself in that time. */
  public int killAfter(Duration time) throws InterruptedIOException {
    try {
      // Not onExit, which waits for whatever has been given the id of a process that is long dead.
      process.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
      return process.destroyForcibly().waitFor();
    } catch (InterruptedException e) {
      process.destroyForcibly();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while waiting for a JVM");
    }
  }

  /** Asks it to end, as a service manager does. */
  public void interrupt() {
    process.destroy();
  }

  public String output() throws IOException {
    return new String(Files.readAllBytes(output), UTF_8);
  }

  @Override
  public void close() throws IOException {
    killAfter(Duration.ZERO);
    Files.delete(output);
  }
}
