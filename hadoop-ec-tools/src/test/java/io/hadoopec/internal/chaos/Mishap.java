package io.hadoopec.internal.chaos;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.MemoryDataNodes;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** Sees every request of one piece of work, and may have one thing go wrong in its midst. */
final class Mishap implements MemoryDataNodes.Hook {
  /** Ends the work as the death of its process does: no handler of an exception runs. */
  static final class Killed extends Error {
    private static final long serialVersionUID = 1;
  }

  private final World world;
  private final Faults faults;
  private final String work;
  private final List<String> steps;
  private List<DatanodeInfo> victims = List.of();
  private int left;
  private boolean hasStruck;

  /** It strikes at one of the first few requests of these kinds. */
  Mishap(World world, Faults faults, String work, List<String> steps) {
    this.world = world;
    this.faults = faults;
    this.work = work;
    this.steps = steps;
    boolean areMany = steps.contains("read") || steps.contains("query");
    left = world.random.nextInt(areMany ? 1 << world.random.nextInt(6) : 2);
  }

  boolean hasStruck() {
    return hasStruck;
  }

  /** The node that has died or stalled, if any. */
  List<DatanodeInfo> victims() {
    return victims;
  }

  @Override
  public void before(String step, Replica replica) throws IOException {
    int port = replica == null ? 0 : replica.node().getXferPort();
    world.tally.requests = 31 * (31 * world.tally.requests + step.hashCode()) + port;
    if (steps.contains(step) && left-- == 0) {
      strike(step, replica);
    }
  }

  private void strike(String step, Replica replica) throws IOException {
    String where = step.startsWith("patch ") ? " in mid patch" : " in mid " + work;
    String what = step + (replica == null ? "" : " of " + world.nodes.key(replica));
    int lot = world.random.nextInt(6);
    if (lot == 0) {
      note("kills" + where, what);
      throw new Killed();
    } else if (lot == 1) {
      note("interrupts" + where, what);
      throw Interrupts.mark();
    } else if (replica == null) {
      note("calls to the NameNode failed", what);
      throw new IOException("The NameNode does not answer");
    } else if (faults.mayDoWithout(List.of(replica.node()))) {
      victims = List.of(replica.node());
      if (lot == 2) {
        note("requests timed out" + where, what);
        throw new SocketTimeoutException("It stalled");
      }
      note("nodes died" + where, what);
      world.nodes.down.add(replica.node());
    }
  }

  private void note(String kind, String what) {
    hasStruck = true;
    world.tally.fault(kind, what);
  }
}
