package io.hadoopec.internal.job;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import io.hadoopec.internal.operation.FileOperation;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import java.io.IOException;
import java.net.URI;
import java.util.Objects;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Values as one line each, whatever characters they hold. */
final class Json {
  private static final Gson GSON =
      new GsonBuilder()
          .registerTypeAdapter(FileOperation.class, new OperationByKind())
          .registerTypeAdapter(Path.class, new PathAsUri())
          .create();

  private Json() {}

  static String write(Object value) {
    return GSON.toJson(value);
  }

  static <T> T read(String line, Class<T> type) {
    return GSON.fromJson(line, type);
  }

  private static final class OperationByKind extends TypeAdapter<FileOperation> {
    private record Named(
        String kind,
        @Nullable String rsCoverage,
        @Nullable Boolean full,
        @Nullable Long minBytes) {}

    @Override
    public void write(JsonWriter out, FileOperation operation) {
      Named named =
          operation instanceof Sealer sealer
              ? new Named(
                  "SEAL",
                  sealer.rsCoverage(),
                  null,
                  sealer.minBytes() > 0 ? sealer.minBytes() : null)
              : named((Scrubber) operation);
      GSON.toJson(named, Named.class, out);
    }

    /** The first release knows no {@code full}, and always reads everything. */
    private static Named named(Scrubber scrubber) {
      return new Named(
          scrubber.repairs() ? "REPAIR" : "SCRUB", null, scrubber.isFull() ? true : null, null);
    }

    @Override
    public FileOperation read(JsonReader in) {
      Named named = GSON.fromJson(in, Named.class);
      return switch (named.kind()) {
        case "SEAL" ->
            new Sealer(named.rsCoverage(), Objects.requireNonNullElse(named.minBytes(), 0L));
        case "SCRUB", "REPAIR" ->
            new Scrubber(named.kind().equals("REPAIR"), Boolean.TRUE.equals(named.full()));
        default -> throw new IllegalArgumentException("This node's hadoop-ec cannot " + named);
      };
    }
  }

  private static final class PathAsUri extends TypeAdapter<Path> {
    @Override
    public void write(JsonWriter out, Path path) throws IOException {
      out.value(path.toUri().toString());
    }

    @Override
    public Path read(JsonReader in) throws IOException {
      return new Path(URI.create(in.nextString()));
    }
  }
}
