package io.hadoopec.internal.guard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.http.HttpServer2;
import org.apache.hadoop.security.UserGroupInformation;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.handler.AbstractHandler;

/**
 * The guard's page, on Hadoop's HTTP server. None of that server's own pages are served, since they
 * show the settings and change log levels.
 */
public final class StatusServer implements Closeable {
  private static final String APPLICATION = "hadoop-ec";
  private static final int MAX_THREADS = 64;
  private static final Gson GSON = new GsonBuilder().serializeNulls().create();

  private final Guard guard;
  private final HttpServer2 server;
  private final Map<String, Reply> files =
      Map.of(
          "/", file("index.html", "text/html"),
          "/page.css", file("page.css", "text/css"),
          "/page.js", file("page.js", "text/javascript"));

  private record Reply(int status, String type, String body) {}

  /** Throws for any address but loopback on a secure cluster, since the page asks for no login. */
  public StatusServer(Guard guard, InetSocketAddress address) throws IOException {
    this.guard = guard;
    if (address.isUnresolved()) {
      throw new IOException("--http: " + address.getHostString() + " is not a known host.");
    } else if (UserGroupInformation.isSecurityEnabled()
        && !address.getAddress().isLoopbackAddress()) {
      throw new IOException(
          "On a secure cluster, --http takes only a loopback address, since the page shows paths and asks for no login. Reach it through SSH, or a proxy that does.");
    }
    Configuration conf = new Configuration();
    conf.set("hadoop.http.filter.initializers", "");
    conf.setInt(HttpServer2.HTTP_MAX_THREADS_KEY, MAX_THREADS);
    conf.setInt(HttpServer2.HTTP_ACCEPTOR_COUNT_KEY, 1);
    conf.setInt(HttpServer2.HTTP_SELECTOR_COUNT_KEY, 1);
    // It insists on a directory that its own class loader finds. Under "hadoop jar" ours may not
    // be.
    boolean seesOurs = HttpServer2.class.getResource("/webapps/" + APPLICATION) != null;
    server =
        new HttpServer2.Builder()
            .setName(seesOurs ? APPLICATION : "static")
            .setConf(conf)
            .addEndpoint(uri(address.getAddress(), address.getPort()))
            .build();
    server.getWebAppContext().getServer().setHandler(new Handler());
    try {
      server.start();
    } catch (BindException e) {
      throw new IOException(
          "--http cannot listen on "
              + address.getHostString()
              + ":"
              + address.getPort()
              + ". Another process may have that port.",
          e);
    }
  }

  private static URI uri(InetAddress host, int port) throws IOException {
    try {
      return new URI("http", null, host.getHostAddress(), port, "/", null, null);
    } catch (URISyntaxException e) {
      throw new IOException(e);
    }
  }

  public URI uri() throws IOException {
    InetSocketAddress bound = server.getConnectorAddress(0);
    return uri(bound.getAddress(), bound.getPort());
  }

  private static Reply file(String name, String type) throws IOException {
    try (InputStream in =
        StatusServer.class.getResourceAsStream("/webapps/" + APPLICATION + "/" + name)) {
      return new Reply(
          HttpServletResponse.SC_OK, type, new String(requireNonNull(in).readAllBytes(), UTF_8));
    }
  }

  private Reply get(String path) {
    return switch (path) {
      case "/status.json" ->
          new Reply(HttpServletResponse.SC_OK, "application/json", GSON.toJson(Status.of(guard)));
      case "/metrics" ->
          new Reply(
              HttpServletResponse.SC_OK,
              "text/plain; version=0.0.4",
              Prometheus.of(Status.of(guard)));
      case "/healthz" -> health(guard.board().view());
      default ->
          files.getOrDefault(
              path,
              new Reply(
                  HttpServletResponse.SC_NOT_FOUND, "text/plain", "There is no such page.\n"));
    };
  }

  private static Reply health(Board.View view) {
    return view.faults().isEmpty()
        ? new Reply(
            HttpServletResponse.SC_OK, "text/plain", view.isAtWork() ? "ok\n" : "ok, standing by\n")
        : new Reply(
            HttpServletResponse.SC_SERVICE_UNAVAILABLE,
            "text/plain",
            String.join("\n", view.faults()) + "\n");
  }

  @Override
  public void close() throws IOException {
    Interrupts.cleanUp(
        () -> {
          try {
            server.stop();
          } catch (Exception e) {
            throw new IOException("The page's server did not stop", e);
          }
        });
  }

  private final class Handler extends AbstractHandler {
    @Override
    public void handle(
        String path, Request base, HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      Reply reply =
          request.getMethod().matches("GET|HEAD")
              ? get(path)
              : new Reply(
                  HttpServletResponse.SC_METHOD_NOT_ALLOWED,
                  "text/plain",
                  "The page is read-only.\n");
      response.setStatus(reply.status);
      response.setContentType(reply.type + "; charset=utf-8");
      response.setHeader("Allow", "GET, HEAD");
      response.setHeader("Cache-Control", "no-store");
      response.setHeader("X-Content-Type-Options", "nosniff");
      response.setHeader("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'");
      response.getOutputStream().write(reply.body.getBytes(UTF_8));
      base.setHandled(true);
    }
  }
}
