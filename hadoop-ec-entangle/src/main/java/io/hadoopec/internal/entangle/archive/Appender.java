package io.hadoopec.internal.entangle.archive;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** One put. It is written aside, and joins the archive in a single rename. */
public final class Appender {
  private Appender() {}

  /** Adds all of the sources or none, each under its last name, and returns the new members. */
  public static List<Member> put(
      Store store, Path directory, List<Path> paths, Configuration conf, Duration patience)
      throws IOException {
    try (Transaction transaction = new Transaction(store, directory, patience)) {
      Archive archive = transaction.begin();
      archive.requireWhole();
      if (archive.nextPut() > Format.MAX_PUTS) {
        throw new IOException("An archive holds " + Format.MAX_PUTS + " puts. Create another.");
      }
      Sources sources = new Sources(archive);
      for (Path path : paths) {
        sources.add(path, conf);
      }
      checkEmptyFiles(sources);
      byte[] index =
          new PutWriter(archive, archive.format(), transaction.staging())
              .write(sources.members(), () -> new SourceReader(sources));
      int generation = archive.format() == Format.FIRST ? 0 : 1;
      transaction.commit(transaction.staging(), Format.put(archive.nextPut(), generation, index));
      return sources.members();
    }
  }

  /** No pack asks for these, and one may have bytes that its listing does not show. */
  private static void checkEmptyFiles(Sources sources) throws IOException {
    try (SourceReader reader = new SourceReader(sources)) {
      for (int number = 0; number < sources.members().size(); number++) {
        Member member = sources.members().get(number);
        if (!member.isDirectory() && member.length() == 0) {
          reader.read(number, 0, ByteBuffer.allocate(0), 0);
        }
      }
    }
  }
}
