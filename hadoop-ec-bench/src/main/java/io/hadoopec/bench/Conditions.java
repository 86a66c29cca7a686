package io.hadoopec.bench;

import com.sun.management.ThreadMXBean;
import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Work;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Smaller questions about the coders, each with one figure for encoding and one for decoding. */
final class Conditions {
  private static final int ALLOCATION_CALLS = 1000;
  private static final int SMALL_CELL = 4096;

  /** What each of two threads codes before they meet again. */
  private static final long BATCH_BYTES = 256L << 20;

  @FunctionalInterface
  private interface Question {
    Object answer(Operation operation) throws IOException;
  }

  private final Table table = new Table(1, "Measure", "Encode", "Decode");

  private Conditions() {}

  static Table measure() throws IOException {
    Conditions conditions = new Conditions();
    Case rs = Case.HEADLINE;
    for (Case heap : List.of(rs, rs.rebuild())) {
      conditions.askRatio("direct buffers, x heap", heap.inDirectBuffers(), heap);
    }
    for (Case what : List.of(rs, rs.rebuild())) {
      conditions.ask(what, "two threads, x one", operation -> twoThreads(what, operation));
    }
    Case small = rs.withCells(SMALL_CELL);
    conditions.ask(small, "microseconds a call", operation -> microseconds(small, operation));
    for (Case what : List.of(rs.rebuild(), rs.rebuild().inDirectBuffers())) {
      String label = "bytes allocated a call, " + (what.direct() ? "direct" : "heap");
      conditions.ask(what, label, operation -> allocation(what, operation));
    }
    for (Case what : Coders.CASES) {
      if (what.coder().startsWith("liber8tion")) {
        conditions.askRatio("x Jerasure", what, what.jerasure());
      }
    }
    return conditions.table;
  }

  private void ask(Case what, String label, Question question) throws IOException {
    List<Object> cells = new ArrayList<>();
    cells.add(what.name() + ", " + what.cells() + ": " + label);
    for (Operation operation : Operation.values()) {
      cells.add(question.answer(operation));
    }
    table.row(cells.toArray());
  }

  private void askRatio(String label, Case what, Case peer) throws IOException {
    Workload one = what.workload();
    Workload other = peer.workload();
    ask(what, label, operation -> ratio(operation.on(one), operation.on(other)));
    one.verify();
    other.verify();
  }

  private static double ratio(Work work, Work peer) throws IOException {
    List<Speed> speeds = Turns.measure(List.of(work, peer), 2 * Coders.ROUNDS + 1);
    return speeds.get(0).ratioTo(speeds.get(1));
  }

  private static double twoThreads(Case what, Operation operation) throws IOException {
    Work here = batch(operation.on(what.workload()));
    Work there = batch(operation.on(what.workload()));
    ExecutorService thread = Executors.newSingleThreadExecutor();
    try {
      return ratio(
          () -> {
            Future<Long> other = thread.submit(there::run);
            return here.run() + await(other);
          },
          here);
    } finally {
      thread.shutdown();
    }
  }

  private static Work batch(Work work) {
    return () -> {
      long bytes = 0;
      while (bytes < BATCH_BYTES) {
        bytes += work.run();
      }
      return bytes;
    };
  }

  private static long await(Future<Long> bytes) throws IOException {
    try {
      return bytes.get();
    } catch (InterruptedException | ExecutionException e) {
      throw new IOException("The second thread did not finish", e);
    }
  }

  private static double microseconds(Case what, Operation operation) throws IOException {
    Work work = operation.on(what.workload());
    return work.run() / Turns.measure(List.of(work), Coders.ROUNDS).get(0).median() / 1000;
  }

  private static long allocation(Case what, Operation operation) throws IOException {
    Work work = operation.on(what.workload());
    Turns.warmUp(work);
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int call = 0; call < ALLOCATION_CALLS; call++) {
      work.run();
    }
    return (threads.getCurrentThreadAllocatedBytes() - before) / ALLOCATION_CALLS;
  }
}
