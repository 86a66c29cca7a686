package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Clock;
import io.hadoopec.internal.replica.Mender;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.verify.Asker;
import io.hadoopec.internal.verify.Patcher;
import java.io.IOException;
import java.util.BitSet;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** Mends from the parity blocks alone. What needs a seal is left to the guard. */
record ReplicaMender(RebuildContext context) implements Mender {
  @Override
  public Insight mend(ExtendedBlock block, BitSet bad) throws IOException {
    GroupLookup.Found own =
        context
            .groupOf(block)
            .filter(found -> Codecs.accepts(found.group().policy()))
            .orElseThrow(() -> new IOException("the NameNode names no live striped file for it"));
    int index = (int) (block.getBlockId() - own.group().id().getBlockId());
    return new Insight(own.path(), mend(own.group(), index, bad));
  }

  private boolean mend(BlockGroup group, int index, BitSet bad) throws IOException {
    ReplicaIo sources = context.toSources();
    // A replica that the NameNode hides is being replaced, and cannot be patched from here.
    if (bad.isEmpty() || group.replicasOf(index).isEmpty()) {
      return group.missingWithout(index, sources) <= group.m();
    }
    Fetcher fetcher = new Fetcher(sources, context::beforeReading);
    Asker asker = Asker.thorough(sources, Clock.SYSTEM, fetcher);
    Proof proof = new Proof(asker, fetcher, new Patcher(sources, context::toPatch));
    boolean isDetermined = true;
    int step = Window.step(group);
    for (long from = 0; from < group.span(); from += step) {
      int first = (int) (from / CellLayout.UNIT);
      BitSet units = bad.get(first, first + step / CellLayout.UNIT);
      if (!units.isEmpty()) {
        isDetermined &=
            proof.mends(new Window(group, from, Math.min(from + step, group.span())), units);
      }
    }
    context.passOn(
        fetcher.damaged().stream()
            .filter(other -> group.indexOf(other.replica()) != index)
            .toList(),
        false);
    return isDetermined;
  }
}
