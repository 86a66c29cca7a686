package io.hadoopec.internal.program;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The programs and plans that were used last, up to a total size. The newest stays whatever its
 * size. Safe for concurrent calls, and none waits while another computes a value.
 */
public final class Cache {
  /** A program takes about 12 KiB to decode RS 6+3, and up to a few MiB for a seal. */
  public static final Cache SHARED = new Cache(16 << 20);

  /** What can be kept. */
  public interface Sized {
    /** An estimate of the memory that it holds, with its key. */
    long bytes();
  }

  /** Computes a value that the cache lacks. */
  @FunctionalInterface
  public interface Loader<V, X extends Exception> {
    V load() throws X;
  }

  private final long capacity;

  /** In order of last use. */
  private final Map<Record, Sized> values = new LinkedHashMap<>(16, 0.75f, true);

  private long bytes;

  Cache(long capacity) {
    this.capacity = capacity;
  }

  /** The key must not change afterwards. */
  @SuppressWarnings("unchecked") // Each class of key has one class of value.
  public <V extends Sized, X extends Exception> V get(Record key, Loader<V, X> loader) throws X {
    V value;
    synchronized (values) {
      value = (V) values.get(key);
    }
    if (value == null) {
      value = loader.load();
      add(key, value);
    }
    return value;
  }

  private void add(Record key, Sized value) {
    synchronized (values) {
      if (values.putIfAbsent(key, value) == null) {
        bytes += value.bytes();
      }
      Iterator<Sized> oldestFirst = values.values().iterator();
      while (bytes > capacity && values.size() > 1) {
        bytes -= oldestFirst.next().bytes();
        oldestFirst.remove();
      }
    }
  }
}
