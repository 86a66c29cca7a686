package io.hadoopec.internal.hadoop;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.map.RunMap;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import io.hadoopec.internal.replica.ReplicaService;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.util.DataChecksum;

/**
 * Reads a retired replica. Only the service has those, so it is asked for the map that changes
 * nothing.
 */
final class RetiredRead {
  private static final int STEP = 512 << 10;
  private static final ByteMatrix COPY = new ByteMatrix(1, 1, (output, input, bit) -> 1 << bit);

  private RetiredRead() {}

  static Outcome read(ReplicaIo io, Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    ReplicaService service = io.serviceOf(replica).orElse(null);
    if (service == null) {
      return new Outcome(Ending.ABSENT, from, "its node does not offer the service");
    }
    long at = from / UNIT * UNIT;
    try {
      for (; at < to; at += STEP) {
        RunMap copy = new RunMap(COPY, CellLayout.units(Math.min(STEP, to - at)) * UNIT);
        deliver(service.ask(replica, new Query(at, copy)), at, replica.block().getNumBytes(), sink);
      }
      return new Outcome(Ending.COMPLETE, to, "");
    } catch (IOException e) {
      Interrupts.check(e);
      Ending ending = e instanceof FileNotFoundException ? Ending.ABSENT : Ending.UNREACHABLE;
      return new Outcome(ending, Math.max(from, at), Errors.message(e));
    }
  }

  private static void deliver(Answer answer, long from, long length, Sink sink) {
    DataChecksum checksum = answer.checksum();
    if (checksum != null) {
      sink.start(checksum);
    }
    for (int at = 0; at < answer.bytes().length && from + at < length; at += UNIT) {
      if (!answer.bad().get(at / UNIT)) {
        int count = (int) Math.min(UNIT, length - from - at);
        sink.good(from + at, ByteBuffer.wrap(answer.bytes()).slice(at, count));
      }
    }
  }
}
