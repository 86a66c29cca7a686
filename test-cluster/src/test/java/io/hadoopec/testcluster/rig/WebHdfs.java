package io.hadoopec.testcluster.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** One DataNode's WebHDFS, asked as by a client that the NameNode has sent there. */
public record WebHdfs(LocalCluster cluster, DatanodeInfo node) {
  /** An answer, with as much of its body as came. */
  public record Response(int status, Map<String, List<String>> headers, byte[] body) {
    public String text() {
      return new String(body, UTF_8);
    }

    public boolean isBrokenOff() {
      return body.length < Long.parseLong(headers.get("content-length").get(0));
    }
  }

  /** The query starts with the operation's name. */
  public URL url(String server, String path, String query) throws IOException {
    int active = cluster.hadoop().getNumNameNodes() == 1 ? 0 : 1 - cluster.standby();
    String nameNode = cluster.hadoop().getNameNode(active).getHostAndPort();
    return URI.create(
            "%s/webhdfs/v1%s?namenoderpcaddress=%s&op=%s".formatted(server, path, nameNode, query))
        .toURL();
  }

  public HttpURLConnection request(String path, String query) throws IOException {
    return (HttpURLConnection) url("http://" + node.getInfoAddr(), path, query).openConnection();
  }

  public Response get(String path, String query) throws IOException {
    return answer(request(path, query));
  }

  public Response create(String path, String parameters, byte[] bytes) throws IOException {
    HttpURLConnection request = request(path, "CREATE" + parameters);
    request.setRequestMethod("PUT");
    request.setDoOutput(true);
    try (OutputStream out = request.getOutputStream()) {
      out.write(bytes);
    }
    return answer(request);
  }

  public static Response answer(HttpURLConnection request) throws IOException {
    int status = request.getResponseCode();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (InputStream in = status < 400 ? request.getInputStream() : request.getErrorStream()) {
      if (in != null) {
        in.transferTo(body);
      }
    } catch (IOException e) {
      // Some JDKs say that a body is short, and others only end it.
      if (body.size() >= request.getContentLengthLong()) {
        throw e;
      }
    }
    // Hadoop 3.3.6 capitalizes the names. The status line has none.
    Map<String, List<String>> headers = new HashMap<>();
    for (Map.Entry<String, List<String>> header : request.getHeaderFields().entrySet()) {
      headers.put(String.valueOf(header.getKey()).toLowerCase(Locale.ROOT), header.getValue());
    }
    return new Response(status, headers, body.toByteArray());
  }
}
