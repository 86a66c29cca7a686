package io.hadoopec.testcluster.chaos;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** Runs commands in JVMs of their own, beside all else, and kills them while they work. */
final class ChaosCommands implements AutoCloseable {

  private final ChaosModel model;
  private final ClusterExtension extension;
  private final Path directory;
  private final Random random;
  private final List<Jvm> started = new ArrayList<>();
  private final List<CompletableFuture<Void>> killers = new ArrayList<>();

  ChaosCommands(ChaosModel model, ClusterExtension extension, Path directory, Random random) {
    this.model = model;
    this.extension = extension;
    this.directory = directory;
    this.random = random;
  }

  void killSeal() throws IOException {
    killSoonAfter("\"path\"", 500, "seal", "--bandwidth", "1m");
  }

  void killRepair() throws IOException {
    killSoonAfter("\"path\"", 2000, "scrub", "--repair", "--bandwidth", "8m", staging());
  }

  /** It lives long enough to drop seals. */
  void killGuard() throws IOException {
    killSoonAfter(
        "\"event\"",
        6000,
        "guard",
        "--check-every=1s",
        "--sweep-every=1s",
        "--grace=3s",
        staging());
  }

  String staging() {
    return "--staging-dir=" + directory;
  }

  private void killSoonAfter(String sign, int mostMillis, String... words) throws IOException {

    List<String> arguments = new ArrayList<>(List.of(words));
    arguments.addAll(List.of("--json", ChaosModel.ROOT));
    Jvm command = start(arguments);
    int millis = random.nextInt(mostMillis);
    LocalCluster.Condition isAtWork = () -> command.output().contains(sign);
    killers.add(
        CompletableFuture.runAsync(
            () -> kill(command, words[0], isAtWork, millis), task -> new Thread(task).start()));
  }

  Jvm start(List<String> words) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-D", "dfs.heartbeat.interval=1"));
    ChaosIT.QUICK_CLIENT.forEach((name, value) -> arguments.add("-D" + name + "=" + value));
    arguments.add(
        "-Ddfs.namenode.http-address=127.0.0.1:"
            + extension.get().hadoop().getNameNode().getHttpAddress().getPort());
    arguments.addAll(words);
    Jvm command = extension.startHadoopEc(arguments.toArray(String[]::new));
    started.add(command);
    return command;
  }

  /** It counts as a fault only if the command had not ended by itself. */
  void kill(Jvm command, String name, LocalCluster.Condition isAtWork, int millis) {
    long start = System.nanoTime();
    try {
      // A guard with nothing to do prints nothing.
      LocalCluster.await(
          name,
          () ->
              !command.isAlive()
                  || isAtWork.holds()
                  || (name.equals("guard") && System.nanoTime() - start > 8e9));
      int status = command.killAfter(Duration.ofMillis(millis));
      if (status == Jvm.KILLED) {
        model.fault("`" + name + "` killed", "");
      } else {
        model.event("commands that ended first", name + " with " + status);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void awaitKills() {
    killers.forEach(CompletableFuture::join);
    killers.clear();
  }

  @Override
  public void close() throws IOException {
    for (Jvm command : started) {
      command.close();
    }
  }
}
