package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes healed units into the replicas that they were bad in. A replica that refuses is left
 * alone.
 */
public final class Patcher {
  private static final Logger LOG = LoggerFactory.getLogger(Patcher.class);

  /** Gives a replica a token to patch it with. */
  @FunctionalInterface
  public interface Tokens {
    Replica forPatch(Replica replica) throws IOException;
  }

  private final ReplicaIo io;
  private final Tokens tokens;
  private final Set<Replica> refused = new HashSet<>();
  private boolean hasPatched;

  public Patcher(ReplicaIo io, Tokens tokens) {
    this.io = io;
    this.tokens = tokens;
  }

  public boolean hasPatched() {
    return hasPatched;
  }

  /** The window must hold the right bytes of the faults' units. */
  public void patch(Window window, List<Strip.Fault> faults) throws IOException {
    for (Strip.Fault fault : faults) {
      Replica replica = fault.replica();
      if (!fault.units().isEmpty()
          && !replica.isRetired()
          && !refused.contains(replica)
          && !takes(replica, window, fault.units())) {
        refused.add(replica);
      }
    }
  }

  private boolean takes(Replica replica, Window window, BitSet units) throws IOException {
    ReplicaService service = io.serviceOf(replica).orElse(null);
    if (service == null) {
      return false;
    }
    Replica target = tokens.forPatch(replica);
    Strip strip = window.strip(window.group().indexOf(replica));
    try {
      for (int first = units.nextSetBit(0), end; first >= 0; first = units.nextSetBit(end)) {
        end = Math.min(units.nextClearBit(first), first + ReplicaService.MAX_PATCH_BYTES / UNIT);
        int length = Math.min(end * UNIT, strip.stored()) - first * UNIT;
        service.patch(
            target,
            window.from() + (long) first * UNIT,
            ByteBuffer.wrap(strip.bytes(), first * UNIT, length));
        hasPatched = true;
        Metrics.OF_JVM.recovered(end - first);
      }
      return true;
    } catch (IOException e) {
      Interrupts.check(e);
      LOG.warn(
          "{} cannot be healed in place on {}: {}",
          replica.block(),
          replica.node(),
          Errors.message(e));
      return false;
    }
  }
}
