package io.hadoopec.internal.plan;

import io.hadoopec.internal.code.UndecodableException;

/** The plans that were used last, up to a fixed number. Safe for concurrent calls. */
public final class PlanCache {
  /** A plan takes about 10 KiB at 6+3, and under 40 KiB at any shape. */
  public static final PlanCache SHARED = new PlanCache(512);

  private final BoundedCache<Request, Plan> plans;

  PlanCache(int capacity) {
    plans = new BoundedCache<>(capacity, plan -> 1);
  }

  public Plan get(Request request) throws UndecodableException {
    return plans.get(request, Plan::new);
  }
}
