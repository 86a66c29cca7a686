package io.hadoopec.internal.inspect;

import java.util.Collection;

/** Names DataNodes in a sentence. */
public final class Nodes {
  private static final int MOST = 20;

  private Nodes() {}

  public static String list(Collection<String> addresses) {
    return String.join(", ", addresses.stream().sorted().limit(MOST).toList())
        + (addresses.size() > MOST ? ", ..." : "");
  }
}
