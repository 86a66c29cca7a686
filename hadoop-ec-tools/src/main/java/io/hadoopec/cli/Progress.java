package io.hadoopec.cli;

import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.LongConsumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/** A bar on standard error, if the command runs on a terminal. Otherwise it does nothing. */
final class Progress implements LongConsumer, AutoCloseable {
  private static final String ERASE_LINE = "\r\033[K";
  private static final int WIDTH = 79;

  /** Counts all the work, or gives -1. It is asked only if there is a bar to show. */
  @FunctionalInterface
  interface Total {
    long bytes() throws IOException;
  }

  private final PrintWriter err;
  private volatile @Nullable ProgressBar bar;

  Progress(PrintWriter err) {
    this.err = err;
  }

  static long spaceConsumed(List<Root> roots) throws IOException {
    long bytes = 0;
    for (Root root : roots) {
      try {
        bytes += root.fs().getContentSummary(new Path(root.path())).getSpaceConsumed();
      } catch (AccessControlException e) {
        // An ordinary user cannot sum up the seals. The bar then has no end.
        return -1;
      }
    }
    return bytes;
  }

  void start(String task, Total total) throws IOException {
    if (!isTerminal()) {
      return;
    }
    bar =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total.bytes())
            .setUnit(" MiB", 1 << 20)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(250)
            .showSpeed()
            .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
            .build();
  }

  /** JDK 22 to 24 have a console even when the output is a file. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJdk22) {
      return true;
    }
  }

  /**
   * The cursor goes back, so that a line of Hadoop's log covers the bar instead of following it.
   */
  private synchronized void draw(String line) {
    err.print(ERASE_LINE + line + "\r");
    err.flush();
  }

  /** Takes the bar off the screen while something else is printed. */
  synchronized void aside(Runnable printing) {
    if (bar != null) {
      draw("");
    }
    printing.run();
  }

  @Override
  public void accept(long bytes) {
    if (bar != null) {
      bar.stepBy(bytes);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      draw("");
    }
  }
}
