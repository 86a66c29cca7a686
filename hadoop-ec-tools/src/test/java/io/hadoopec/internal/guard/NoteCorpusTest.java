package io.hadoopec.internal.guard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A guard takes over from one of another release by its note. */
class NoteCorpusTest {
  @Test
  void storedNoteIsReadAndWrittenAgain() throws IOException {
    String stored = Files.readString(Path.of("../corpus/guard/note.json"));

    Lease.Note note = new Gson().fromJson(stored, Lease.Note.class);

    assertThat(note.scrub())
        .isEqualTo(new Schedule.Place(1797811200001L, "/cold/b", 2, 123456789, 1796601600000L));
    assertThat(new Gson().toJson(note)).isEqualTo(stored);
  }
}
