package io.hadoopec.internal.plan;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * The values that were used last, up to a total weight. The newest stays whatever it weighs. Safe
 * for concurrent calls, and none waits while another computes a value.
 */
public final class BoundedCache<K, V> {
  /** Computes a value that the cache lacks. */
  @FunctionalInterface
  public interface Loader<K, V, X extends Exception> {
    V load(K key) throws X;
  }

  private final long capacity;
  private final ToLongFunction<V> weigher;

  /** In order of last use. */
  private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, true);

  private long weight;

  public BoundedCache(long capacity, ToLongFunction<V> weigher) {
    this.capacity = capacity;
    this.weigher = weigher;
  }

  public <X extends Exception> V get(K key, Loader<K, V, X> loader) throws X {
    V value;
    synchronized (values) {
      value = values.get(key);
    }
    if (value == null) {
      value = loader.load(key);
      add(key, value);
    }
    return value;
  }

  private void add(K key, V value) {
    synchronized (values) {
      if (values.putIfAbsent(key, value) == null) {
        weight += weigher.applyAsLong(value);
      }
      Iterator<V> oldestFirst = values.values().iterator();
      while (weight > capacity && values.size() > 1) {
        weight -= weigher.applyAsLong(oldestFirst.next());
        oldestFirst.remove();
      }
    }
  }
}
