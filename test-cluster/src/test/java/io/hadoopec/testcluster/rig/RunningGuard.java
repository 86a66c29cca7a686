package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.guard.Board;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A guard of {@code /a} on a thread of this JVM, which sweeps only when it has to. */
public final class RunningGuard implements Guard.Listener, AutoCloseable {
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private final Consumer<Result> onResult;
  private final Thread thread;

  public RunningGuard(HdfsCluster site, Consumer<Result> onResult) {
    this.onResult = onResult;
    Duration never = Duration.ofDays(1);
    Guard.Timing timing = new Guard.Timing(Duration.ofMillis(300), never, never);
    thread =
        new Thread(
            () ->
                run(
                    new Guard(
                        site,
                        List.of("/a"),
                        new Sealer(null),
                        List.of(),
                        timing,
                        new Guard.Effort(2, null, 0),
                        new Board(),
                        this)));
    thread.start();
  }

  private void run(Guard guard) {
    try {
      guard.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException stopped) {
      heard.add("STOPPED");
    }
  }

  @Override
  public void done(Result result) {
    onResult.accept(result);
    heard.add(result.state() + " " + result.path());
  }

  @Override
  public void droppedSeals(int count) {
    heard.add("DROPPED " + count);
  }

  @Override
  public void stumbled(String what, Exception cause) {
    heard.add(what + ": " + cause);
  }

  public void await(State state, String path) throws IOException {
    try {
      LocalCluster.await(state + " " + path, () -> heard.contains(state + " " + path));
    } catch (IOException e) {
      throw new IOException("The guard said only " + heard, e);
    }
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
