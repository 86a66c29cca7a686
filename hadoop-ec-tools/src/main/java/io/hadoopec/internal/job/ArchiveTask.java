package io.hadoopec.internal.job;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Fault;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.Part;
import io.hadoopec.internal.entangle.archive.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** The tasks' side of an {@link ArchiveJob}. */
record ArchiveTask(Path directory) implements JobTask {
  /** What is wrong with one part. */
  record Outcome(List<Fault> faults, List<Member> lostMembers, List<String> failures)
      implements Inspector.Listener {
    @Override
    public void found(Fault fault, boolean isHealed) {
      faults.add(fault);
    }

    @Override
    public void lost(Member member) {
      lostMembers.add(member);
    }

    @Override
    public void failed(String cause) {
      failures.add(cause);
    }

    /** Tells all but the lost members, which it returns: other parts may have lost the same. */
    List<Member> replay(Inspector.Listener listener) {
      failures.forEach(listener::failed);
      faults.forEach(fault -> listener.found(fault, false));
      return lostMembers;
    }
  }

  @Override
  public Worker start(Configuration conf, int tasks, Tally tally) throws IOException {
    Store store = new Store(directory, conf);
    Archive archive;
    try {
      archive = Archive.open(store, directory);
    } catch (IOException e) {
      store.close();
      throw e;
    }
    return new Worker() {
      @Override
      public Outcome run(String json) throws IOException {
        Part part = Json.read(json, Part.class);
        Outcome outcome = new Outcome(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        Inspector.verify(archive, part, outcome);
        outcome.faults().forEach(fault -> tally.count(fault.kind()));
        tally.add(BYTES, part.bytes());
        return outcome;
      }

      @Override
      public void close() throws IOException {
        store.close();
      }
    };
  }
}
