package io.hadoopec.internal.job;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Part;
import java.io.IOException;
import java.util.List;

/** {@code archive verify} as a job. Its items are indexes and segments. */
public final class ArchiveJob {
  private ArchiveJob() {}

  /** Runs the job, and then tells the listener what {@link Inspector#verify} would. */
  public static void verify(JobSettings settings, Archive archive, Inspector.Listener listener)
      throws IOException {
    try (Batch batch = settings.begin(new ArchiveTask(archive.directory()))) {
      Part.forEach(archive, part -> batch.add(part, part.bytes()));
      batch.run(List.of(archive.directory()));
      Inspector.report(
          archive, listener, part -> batch.next(ArchiveTask.Outcome.class).replay(listener));
    }
  }
}
