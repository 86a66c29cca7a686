package io.hadoopec.testcluster.federation;

import io.hadoopec.testcluster.rig.Midway;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.Daemon;

/** A second way to a loopback port of the test's, which the test can cut. */
final class Relay implements Closeable {
  private final ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile boolean isCut;

  Relay(int port) throws IOException {
    start(
        () -> {
          while (true) {
            Socket near = server.accept();
            if (isCut) {
              near.close();
              continue;
            }
            Socket far = new Socket(server.getInetAddress(), port);
            sockets.addAll(List.of(near, far));
            start(() -> near.getInputStream().transferTo(far.getOutputStream()));
            start(() -> far.getInputStream().transferTo(near.getOutputStream()));
          }
        });
  }

  private static void start(Midway.Event work) {
    new Daemon(
            () -> {
              try {
                work.happen();
              } catch (IOException closed) {
                // That is how each of these threads ends.
              }
            })
        .start();
  }

  String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  /** From now on it hangs up on everyone. It keeps its port, so that no other test gets it. */
  void cut() {
    isCut = true;
    sockets.forEach(IOUtils::closeSocket);
  }

  @Override
  public void close() throws IOException {
    cut();
    server.close();
  }
}
