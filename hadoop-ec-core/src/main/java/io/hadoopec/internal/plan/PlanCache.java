package io.hadoopec.internal.plan;

import io.hadoopec.internal.code.UndecodableException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The plans that were used last, up to a fixed number. Safe for concurrent calls. */
public final class PlanCache {
  /** A plan takes about 10 KiB at 6+3, and under 40 KiB at any shape. */
  public static final PlanCache SHARED = new PlanCache(512);

  private final int capacity;

  /** In order of last use. */
  private final Map<Request, Plan> plans = new LinkedHashMap<>(16, 0.75f, true);

  PlanCache(int capacity) {
    this.capacity = capacity;
  }

  public Plan get(Request request) throws UndecodableException {
    Plan plan;
    synchronized (plans) {
      plan = plans.get(request);
    }
    if (plan == null) {
      plan = new Plan(request);
      synchronized (plans) {
        plans.put(request, plan);
        if (plans.size() > capacity) {
          plans.remove(plans.keySet().iterator().next());
        }
      }
    }
    return plan;
  }
}
