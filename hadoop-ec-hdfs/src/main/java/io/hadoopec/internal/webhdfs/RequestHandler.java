package io.hadoopec.internal.webhdfs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hadoopec.internal.client.PolicyCheck;
import io.hadoopec.internal.hadoop.WebHdfsServer;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsDataInputStream;
import org.apache.hadoop.hdfs.server.datanode.web.webhdfs.WebHdfsHandler;
import org.apache.hadoop.hdfs.web.JsonUtil;
import org.apache.hadoop.hdfs.web.resources.BlockSizeParam;
import org.apache.hadoop.hdfs.web.resources.BufferSizeParam;
import org.apache.hadoop.hdfs.web.resources.CreateFlagParam;
import org.apache.hadoop.hdfs.web.resources.HttpOpParam;
import org.apache.hadoop.hdfs.web.resources.LengthParam;
import org.apache.hadoop.hdfs.web.resources.NamenodeAddressParam;
import org.apache.hadoop.hdfs.web.resources.OffsetParam;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's handler, with our client for what it reads. Hadoop still finds the user, runs {@link
 * #handle} as that user, logs the request, words each error, and writes files.
 */
public final class RequestHandler extends WebHdfsHandler {
  /** The parameters that Hadoop's handler has parsed, and keeps to itself. */
  private record Query(QueryStringDecoder decoder) {
    @Nullable String get(String name) {
      List<String> values = decoder.parameters().get(name);
      return values == null ? null : values.get(0);
    }

    String path() {
      return decoder.path().substring(WEBHDFS_PREFIX_LENGTH);
    }

    URI nameNode() {
      return URI.create(
          "hdfs://" + new NamenodeAddressParam(get(NamenodeAddressParam.NAME)).getValue());
    }
  }

  private final WebHdfsServer server;
  private final Supplier<DistributedFileSystem> clients;
  private final Configuration conf;

  private RequestHandler(
      WebHdfsServer server,
      Supplier<DistributedFileSystem> clients,
      Configuration conf,
      Configuration confForCreate)
      throws IOException {
    super(conf, confForCreate);
    this.server = server;
    this.clients = clients;
    this.conf = conf;
  }

  /**
   * Changes nothing if it throws.
   *
   * @param clients makes a file system of ours that is not yet initialized
   */
  public static void takeOver(Object dataNode, Supplier<DistributedFileSystem> clients)
      throws IOException, ReflectiveOperationException {
    WebHdfsServer server = new WebHdfsServer(dataNode);
    server.serveWith(
        (conf, confForCreate) -> new RequestHandler(server, clients, conf, confForCreate));
  }

  @Override
  public void handle(ChannelHandlerContext context, HttpRequest request)
      throws IOException, URISyntaxException {
    Query query = new Query(new QueryStringDecoder(request.uri()));
    String operation = query.get(HttpOpParam.NAME);
    boolean isGet = request.method().equals(HttpMethod.GET);
    if (isGet && "OPEN".equalsIgnoreCase(operation)) {
      sendFile(context, query);
    } else if (isGet && "GETFILECHECKSUM".equalsIgnoreCase(operation)) {
      sendChecksum(context, query);
    } else {
      if (request.method().equals(HttpMethod.PUT) && "CREATE".equalsIgnoreCase(operation)) {
        checkPolicy(query);
      }
      super.handle(context, request);
    }
  }

  private DistributedFileSystem connect(Query query) throws IOException {
    DistributedFileSystem fs = clients.get();
    fs.initialize(query.nameNode(), conf);
    return fs;
  }

  private void sendFile(ChannelHandlerContext context, Query query) throws IOException {
    int bufferSize = new BufferSizeParam(query.get(BufferSizeParam.NAME)).getValue(conf);
    long offset = new OffsetParam(query.get(OffsetParam.NAME)).getOffset();
    long limit = new LengthParam(query.get(LengthParam.NAME)).getLength();
    DistributedFileSystem fs = connect(query);
    HdfsDataInputStream in = null;
    Body body = null;
    try {
      DFSClient client = fs.getClient();
      in = client.createWrappedInputStream(client.open(query.path(), bufferSize, true));
      in.seek(offset);
      long left = in.getVisibleLength() - offset;
      body = new Body(query.path(), in, limit < 0 ? left : Math.min(limit, left), fs);
    } finally {
      if (body == null) {
        IOUtils.closeStreams(in, fs);
      }
    }
    DefaultHttpResponse head = success(APPLICATION_OCTET_STREAM, body.length());
    // The NameNode's file browser fetches from another origin.
    head.headers()
        .set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_METHODS, HttpMethod.GET)
        .set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, "*");
    send(context, head, body);
  }

  private void sendChecksum(ChannelHandlerContext context, Query query) throws IOException {
    byte[] json;
    try (DistributedFileSystem fs = connect(query)) {
      json =
          JsonUtil.toJsonString(fs.getClient().getFileChecksum(query.path(), Long.MAX_VALUE))
              .getBytes(UTF_8);
    }
    send(context, success(APPLICATION_JSON_UTF8, json.length), Unpooled.wrappedBuffer(json));
  }

  private static DefaultHttpResponse success(String type, long length) {
    DefaultHttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
    head.headers()
        .set(HttpHeaderNames.CONTENT_TYPE, type)
        .set(HttpHeaderNames.CONTENT_LENGTH, length)
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    return head;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listener closes, whatever the outcome.
  private void send(ChannelHandlerContext context, DefaultHttpResponse head, Object body) {
    server.noteResponse(this, head);
    context.write(head);
    context.writeAndFlush(body).addListener(ChannelFutureListener.CLOSE);
  }

  /** Hadoop's writer could otherwise hang a thread that many connections share. */
  private void checkPolicy(Query query) throws IOException {
    // Clients encode this parameter twice.
    String flags =
        QueryStringDecoder.decodeComponent(
            Objects.requireNonNullElse(query.get(CreateFlagParam.NAME), ""));
    long blockSize = new BlockSizeParam(query.get(BlockSizeParam.NAME)).getValue(conf);
    try (DFSClient client = new DFSClient(query.nameNode(), conf)) {
      PolicyCheck.beforeCreate(
          client, query.path(), new CreateFlagParam(flags).getValue(), false, null, blockSize);
    }
  }
}
