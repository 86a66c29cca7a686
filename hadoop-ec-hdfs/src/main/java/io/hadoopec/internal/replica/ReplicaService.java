package io.hadoopec.internal.replica;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.map.Fingerprint;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;

/**
 * What a DataNode with our plugin does with a finished replica. All but {@link #ask} and {@link
 * #hint} need a token that only DataNodes and the superuser get. A replica that the node lacks is a
 * {@link FileNotFoundException}.
 */
public interface ReplicaService {
  int MAX_PATCH_BYTES = 512 << 10;

  Answer ask(Replica replica, Query query) throws IOException;

  /** Whether the node has it finished, with checksums that can be read. */
  default boolean holds(Replica replica) throws InterruptedIOException {
    try {
      ask(replica, new Query(0, new Fingerprint(0, new CellLayout(0), CellLayout.UNIT, 1)));
      return true;
    } catch (IOException e) {
      Interrupts.check(e);
      return false;
    }
  }

  /** Overwrites bytes, and then their checksums. Both are on disk when it returns. */
  void patch(Replica replica, long offset, ByteBuffer bytes) throws IOException;

  /**
   * Has the node tell the NameNodes that a replica which was reported bad is good. They take a
   * moment.
   */
  void reinstate(Replica replica) throws IOException;

  /** Deletes a replica that has been replaced, as an order from the NameNode would. */
  void retire(Replica replica) throws IOException;

  /** Has the node keep a sound replica as it would a damaged one, if it is told to delete it. */
  void keep(Replica replica) throws IOException;

  /** Has the node check a replica soon, and heal it if it is damaged. */
  void hint(Replica replica) throws IOException;
}
