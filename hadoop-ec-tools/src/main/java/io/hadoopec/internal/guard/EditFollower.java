package io.hadoopec.internal.guard;

import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInotifyEventInputStream;
import org.apache.hadoop.hdfs.inotify.Event;
import org.apache.hadoop.hdfs.inotify.EventBatch;
import org.apache.hadoop.hdfs.inotify.MissingEventsException;
import org.jspecify.annotations.Nullable;

/** Follows the NameNode's edits, and has files sealed as they close. */
final class EditFollower {
  private final Guard guard;
  private final DFSClient client;
  private final String seals;
  private final Sealing sealing;
  private final Agenda agenda;

  /** Null after any failure, so that the next round starts anew, with a sweep. */
  private @Nullable DFSInotifyEventInputStream events;

  /** The first edit that has not been followed up. Past all edits while none comes. */
  private volatile long editInHand = Long.MAX_VALUE;

  EditFollower(Guard guard, Sealing sealing, Agenda agenda) {
    this.agenda = agenda;
    this.guard = guard;
    client = guard.cluster().client();
    seals = guard.cluster().seals().root().toUri().getPath();
    this.sealing = sealing;
  }

  /** Takes the next batch of events, if one comes within a second. */
  void follow() throws IOException, InterruptedException {
    DFSInotifyEventInputStream stream = events == null ? start() : events;
    events = null;
    try {
      EventBatch batch = stream.poll(1, TimeUnit.SECONDS);
      editInHand = batch == null ? Long.MAX_VALUE : batch.getTxid();
      for (Event event : batch == null ? new Event[0] : batch.getEvents()) {
        followUp(event);
      }
      editInHand = batch == null ? Long.MAX_VALUE : batch.getTxid() + 1;
    } catch (MissingEventsException e) {
      throw new IOException("Events were missed", e);
    }
    events = stream;
  }

  private void followUp(Event event) throws IOException {
    if (event instanceof Event.CloseEvent closed) {
      noteChanged(closed.getPath());
      sealing.sealIfGuarded(closed.getPath(), editInHand);
    } else if (event instanceof Event.RenameEvent renamed) {
      noteChanged(renamed.getSrcPath());
      noteChanged(renamed.getDstPath());
      // Most tools close a file under a temporary name, which is gone before we get to it.
      sealing.sealIfGuarded(renamed.getDstPath(), editInHand);
    } else if (event instanceof Event.UnlinkEvent deleted) {
      noteChanged(deleted.getPath());
    }
  }

  private void noteChanged(String path) {
    guard.board().noteChange();
    agenda.wake(chore -> Walk.isUnder(chore.path(), path));
    if (Walk.isUnder(seals, path)) {
      sealing.requestSweep();
    }
  }

  /** The stream's start is fixed before the sweep begins, so that no file falls between them. */
  private DFSInotifyEventInputStream start() throws IOException {
    long start = client.getNamenode().getCurrentEditLogTxid();
    if (start < 0) {
      throw new IOException("The NameNode that answered is not the active one");
    }
    DFSInotifyEventInputStream stream = client.getInotifyEventStream(start);
    sealing.requestSweep();
    return stream;
  }

  void measureBacklog() throws IOException {
    long edit = Math.min(editInHand, sealing.oldestEdit());
    long last = client.getNamenode().getCurrentEditLogTxid();
    Metrics.OF_JVM.setSealingBacklog(edit > last ? 0 : last - edit + 1);
  }
}
