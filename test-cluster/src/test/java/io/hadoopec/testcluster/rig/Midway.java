package io.hadoopec.testcluster.rig;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.LongConsumer;

/** A throttle that makes something happen before the nth transfer, and holds the others back. */
public final class Midway implements LongConsumer {
  /** What happens. */
  @FunctionalInterface
  public interface Event {
    void happen() throws IOException;
  }

  private final Event event;
  private int left;

  public Midway(int nth, Event event) {
    left = nth;
    this.event = event;
  }

  @Override
  public synchronized void accept(long bytes) {
    if (--left == 0) {
      try {
        event.happen();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  public synchronized boolean hasHappened() {
    return left <= 0;
  }
}
