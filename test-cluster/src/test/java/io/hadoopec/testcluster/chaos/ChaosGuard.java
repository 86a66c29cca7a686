package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.hadoopec.internal.guard.Board;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;

/** A guard of the files and the archives, on a thread of this JVM and in a hurry. */
final class ChaosGuard implements Guard.Listener, AutoCloseable {
  private final ChaosModel model;
  private final Thread thread;
  private final FutureTask<Void> run;

  ChaosGuard(ChaosModel model, HdfsCluster site) {
    this.model = model;
    Duration never = Duration.ofDays(1);
    Guard guard =
        new Guard(
            site,
            List.of(ChaosModel.ROOT, ChaosArchive.ROOT),
            new Sealer(null),
            List.of(),
            new Guard.Timing(Duration.ofMillis(300), never, never),
            new Guard.Effort(4, Duration.ofSeconds(3), 0),
            new Board(),
            this);
    run =
        new FutureTask<>(
            () -> {
              guard.run();
              return null;
            });
    thread = new Thread(run);
    thread.start();
  }

  @Override
  public void done(Result result) {
    model.event(
        "the guard: " + result.state(),
        result.path()
            + " "
            + result.note()
            + " "
            + result.findings().list().stream().limit(8).toList());
  }

  @Override
  public void droppedSeals(int count) {}

  @Override
  public void stumbled(String what, Exception cause) {
    model.event("the guard stumbled", what + ": " + cause);
  }

  /** Fails if it had stopped by itself. */
  @Override
  public void close() {
    boolean wasAtWork = !run.isDone();
    thread.interrupt();
    Throwable end = catchThrowable(run::get);
    if (!wasAtWork) {
      throw new AssertionError("The guard has stopped", end);
    }
  }
}
