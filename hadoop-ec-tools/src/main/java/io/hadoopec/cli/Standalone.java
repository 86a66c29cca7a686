package io.hadoopec.cli;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a command does only in a JVM of its own: it quietens Hadoop's log, and ends in order on a
 * signal.
 */
final class Standalone {
  private static final List<String> NOISY = List.of("org.apache.hadoop", "org.eclipse.jetty");

  /** Before Hadoop closes its file systems, and kills a job. */
  private static final int PRIORITY = FileSystem.SHUTDOWN_HOOK_PRIORITY + 10;

  private static final long PATIENCE_SECONDS = 25;

  private Standalone() {}

  /**
   * A level that the site has set for one of these loggers stands, as does a root that is at DEBUG.
   */
  static void quietenHadoop() {
    try {
      Log4j.quieten();
    } catch (LinkageError anotherLibrary) {
      LoggerFactory.getLogger(Standalone.class)
          .debug("Hadoop does not log through Log4j 1", anotherLibrary);
    }
  }

  /** Apart, so that the rest loads without that library. */
  private static final class Log4j {
    static void quieten() {
      for (String name : NOISY) {
        Logger logger = Logger.getLogger(name);
        if (logger.getLevel() == null
            && logger.isEnabledFor(Level.WARN)
            && !logger.isDebugEnabled()) {
          logger.setLevel(Level.FATAL);
        }
      }
    }
  }

  /**
   * Ctrl-C or a {@code kill} interrupts the work, and the JVM waits a while for it to say what it
   * did.
   */
  static int run(IntSupplier work) {
    Thread caller = Thread.currentThread();
    Semaphore end = new Semaphore(0);
    Runnable hook =
        () -> {
          if (!end.tryAcquire()) {
            caller.interrupt();
            try {
              end.acquire();
            } catch (InterruptedException outOfPatience) {
              Thread.currentThread().interrupt();
            }
          }
        };
    ShutdownHookManager.get().addShutdownHook(hook, PRIORITY, PATIENCE_SECONDS, TimeUnit.SECONDS);
    try {
      return work.getAsInt();
    } finally {
      end.release();
    }
  }
}
