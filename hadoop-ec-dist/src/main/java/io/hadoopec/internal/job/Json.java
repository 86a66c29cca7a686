package io.hadoopec.internal.job;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.Path;

/** Values as one line each, whatever characters they hold. */
final class Json {
  private static final Gson GSON =
      new GsonBuilder().registerTypeAdapter(Path.class, new PathAsUri()).create();

  private Json() {}

  static String write(Object value) {
    return GSON.toJson(value);
  }

  static <T> T read(String line, Class<T> type) {
    return GSON.fromJson(line, type);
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
