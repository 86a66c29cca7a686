package io.hadoopec.internal.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;

/**
 * The items of one job: add them, run it, and take one result for each, in the same order. Items
 * and results are kept in files, so memory grows with the number of tasks alone.
 */
final class Batch implements Closeable {
  private final Submission submission;
  private final TaskBalancer balancer;
  private final Writer writer;

  /** The list, and then the results of each task. */
  private final List<BufferedReader> readers = new ArrayList<>();

  private long pending;

  Batch(JobSettings settings, JobTask work) throws IOException {
    balancer = new TaskBalancer(settings.tasks());
    submission = new Submission(settings, work.getClass());
    try {
      writer = new BufferedWriter(new OutputStreamWriter(submission.createList(), UTF_8));
      writer.write(new Entry(Entry.WORK, Json.write(work)).line());
    } catch (IOException e) {
      submission.close();
      throw e;
    }
  }

  void add(Object item, long bytes) throws IOException {
    append(balancer.assign(bytes), item);
  }

  /** Keeps a result that is already known in its place among the others. */
  void addDone(Object result) throws IOException {
    append(Entry.DONE, result);
  }

  /** A walk would take a failure to add for the fault of one file, and go on. */
  static void endingTheWalk(Interrupts.Action adding) {
    try {
      adding.run();
    } catch (IOException e) {
      throw new UncheckedIOException("Could not write the job's list: " + Errors.message(e), e);
    }
  }

  private void append(int task, Object value) throws IOException {
    writer.write(new Entry(task, Json.write(value)).line());
    pending++;
  }

  /** Returns once the job has succeeded. Its tasks may use the file systems of these paths. */
  void run(List<Path> places) throws IOException {
    writer.close();
    if (balancer.tasks() > 0) {
      submission.run(balancer.tasks(), places);
    }
    open(submission.list());
    for (int task = 0; task < balancer.tasks(); task++) {
      open(submission.results(task));
    }
    // The work.
    line(0);
  }

  private void open(Path file) throws IOException {
    readers.add(new BufferedReader(new InputStreamReader(submission.open(file), UTF_8)));
  }

  boolean hasNext() {
    return pending > 0;
  }

  <T> T next(Class<T> type) throws IOException {
    pending--;
    Entry entry = Entry.parse(line(0));
    return Json.read(entry.task() == Entry.DONE ? entry.json() : line(1 + entry.task()), type);
  }

  private String line(int reader) throws IOException {
    String line = readers.get(reader).readLine();
    if (line == null) {
      throw new EOFException(
          (reader == 0 ? submission.list() : submission.results(reader - 1))
              + " ends early, so the report is not complete.");
    }
    return line;
  }

  @Override
  public void close() {
    IOUtils.closeStream(writer);
    readers.forEach(IOUtils::closeStream);
    submission.close();
  }
}
