package io.hadoopec.testcluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.LongConsumer;

/** A throttle that makes something happen before the nth transfer, and holds the others back. */
final class Midway implements LongConsumer {
  /** What happens. */
  @FunctionalInterface
  interface Event {
    void happen() throws IOException;
  }

  private final Event event;
  private int left;

  Midway(int nth, Event event) {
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

  synchronized boolean hasHappened() {
    return left <= 0;
  }
}
