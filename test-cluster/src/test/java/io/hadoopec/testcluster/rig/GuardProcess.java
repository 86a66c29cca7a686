package io.hadoopec.testcluster.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/** The command {@code guard /a} in a JVM of its own, with its page on a free port of loopback. */
public final class GuardProcess implements AutoCloseable {
  private static final Pattern PAGE = Pattern.compile("Its page is (http://127.0.0.1:[0-9]+/)");

  public final Jvm jvm;
  public final URI page;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public GuardProcess(LocalCluster cluster, String... options) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                "-Ddfs.heartbeat.interval=1",
                "-Ddfs.namenode.http-address=127.0.0.1:"
                    + cluster.hadoop().getNameNode().getHttpAddress().getPort(),
                "guard",
                "--check-every=1s",
                "--http=127.0.0.1:0"));
    words.addAll(List.of(options));
    words.add("/a");
    cluster.fs().mkdirs(new Path("/a"));
    jvm =
        new JavaCommand()
            .with("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
            .hadoopEc(cluster.uri(), words.toArray(String[]::new));
    jvm.await("its page", () -> PAGE.matcher(jvm.output()).find());
    page = URI.create(PAGE.matcher(jvm.output()).results().findFirst().orElseThrow().group(1));
  }

  public HttpResponse<String> send(String method, String path) throws IOException {
    try {
      return http.send(
          HttpRequest.newBuilder(page.resolve(path))
              .method(method, HttpRequest.BodyPublishers.noBody())
              .build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    }
  }

  public JsonNode status() throws IOException {
    return new ObjectMapper().readTree(send("GET", "/status.json").body());
  }

  /** Returns the first status that has this text at this JSON pointer. */
  public JsonNode awaitStatus(String pointer, String value) throws IOException {
    JsonNode[] last = new JsonNode[1];
    try {
      LocalCluster.await(
          pointer + " to be " + value,
          () -> {
            Interrupts.sleep(Duration.ofMillis(100));
            last[0] = status();
            return last[0].at(pointer).asText().equals(value);
          });
    } catch (IOException e) {
      throw new IOException("The last status was " + last[0] + ", after " + jvm.output(), e);
    }
    return last[0];
  }

  @Override
  public void close() throws IOException {
    jvm.close();
  }
}
