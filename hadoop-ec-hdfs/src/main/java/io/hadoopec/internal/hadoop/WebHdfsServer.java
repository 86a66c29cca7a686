package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SingleThreadEventLoop;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.web.DatanodeHttpServer;
import org.apache.hadoop.hdfs.server.datanode.web.webhdfs.WebHdfsHandler;

/**
 * The way into a running DataNode's WebHDFS. On each connection a handler of ours takes the place
 * of Hadoop's, which is behind TLS and all of the site's filter handlers.
 *
 * <p>Hadoop's own hook, {@code dfs.datanode.httpserver.filter.handlers}, is a list that a site
 * would have to merge by hand, and a slip there would drop a filter or put us in front of one.
 */
public final class WebHdfsServer {
  /** Makes the handler of one connection, from what Hadoop would give its own. */
  @FunctionalInterface
  public interface Handlers {
    WebHdfsHandler create(Configuration conf, Configuration confForCreate) throws IOException;
  }

  private final Class<? extends ChannelHandler> dispatcher;
  private final Field response;
  private final Configuration conf;
  private final Configuration confForCreate;
  private final List<Channel> listeners = new ArrayList<>();

  /** Changes nothing yet. */
  public WebHdfsServer(Object dataNode) throws IOException, ReflectiveOperationException {
    Object server = field(DataNode.class, "httpServer", DatanodeHttpServer.class).get(dataNode);
    conf = read(server, "conf", Configuration.class);
    confForCreate = read(server, "confForCreate", Configuration.class);
    response = field(WebHdfsHandler.class, "resp", DefaultHttpResponse.class);
    dispatcher =
        Class.forName(
                DatanodeHttpServer.class.getPackageName() + ".URLDispatcher",
                false,
                DatanodeHttpServer.class.getClassLoader())
            .asSubclass(ChannelHandler.class);
    for (EventExecutor thread : read(server, "bossGroup", EventLoopGroup.class)) {
      // To ask a loop that has no channel would start its thread.
      if (thread instanceof SingleThreadEventLoop loop && loop.registeredChannels() > 0) {
        collectListeners(loop);
      }
    }
    if (listeners.isEmpty()) {
      throw new IOException("The web server's sockets were not found");
    }
  }

  private void collectListeners(SingleThreadEventLoop loop) throws IOException {
    try {
      loop.submit(() -> loop.registeredChannelsIterator().forEachRemaining(listeners::add)).get();
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    }
  }

  /** For the connections that are accepted from now on. */
  public void serveWith(Handlers handlers) {
    for (Channel listener : listeners) {
      listener
          .pipeline()
          .addFirst(
              new ChannelInboundHandlerAdapter() {
                @Override
                public void channelRead(ChannelHandlerContext context, Object accepted) {
                  ((Channel) accepted).pipeline().addFirst(new Placer(handlers));
                  context.fireChannelRead(accepted);
                }
              });
    }
  }

  /** Hadoop's request log takes the status from here. */
  public void noteResponse(WebHdfsHandler handler, DefaultHttpResponse sent) {
    try {
      response.set(handler, sent);
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot write " + response, e);
    }
  }

  /** Waits until Hadoop has filled a connection's pipeline, which is before anything is read. */
  private final class Placer extends ChannelInboundHandlerAdapter {
    private final Handlers handlers;

    Placer(Handlers handlers) {
      this.handlers = handlers;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      ChannelHandlerContext last = context.pipeline().context(dispatcher);
      if (last != null) {
        context.pipeline().addBefore(last.name(), null, new Switch(handlers));
      }
      context.fireChannelActive();
      context.pipeline().remove(this);
    }
  }

  /** As in Hadoop, the first request decides whether a connection is for WebHDFS or for pages. */
  private final class Switch extends ChannelInboundHandlerAdapter {
    private final Handlers handlers;

    Switch(Handlers handlers) {
      this.handlers = handlers;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws IOException {
      if (message instanceof HttpRequest request) {
        if (request.uri().startsWith(WebHdfsHandler.WEBHDFS_PREFIX)) {
          context.pipeline().replace(dispatcher, null, handlers.create(conf, confForCreate));
        }
        context.pipeline().remove(this);
      }
      context.fireChannelRead(message);
    }
  }

  private static <T> T read(Object server, String name, Class<T> type)
      throws ReflectiveOperationException {
    return type.cast(field(DatanodeHttpServer.class, name, type).get(server));
  }

  private static Field field(Class<?> owner, String name, Class<?> type)
      throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    if (field.getType() != type) {
      throw new NoSuchFieldException(field + " is not of the type " + type.getName());
    }
    field.setAccessible(true);
    return field;
  }
}
