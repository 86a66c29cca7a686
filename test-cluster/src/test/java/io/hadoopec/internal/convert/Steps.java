package io.hadoopec.internal.convert;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.test.Whitebox;

/**
 * A conversion in which each call to the NameNode is a step, before which a test can act. A call
 * that is repeated while it waits is one step.
 */
final class Steps implements AutoCloseable {
  /** Takes the number of the step that is about to be made, from 0. */
  interface Event {
    void before(int step) throws Exception;
  }

  private final Conversion conversion;
  private final ClientProtocol nameNode;
  private final Thread thread = Thread.currentThread();
  private final List<String> calls = new ArrayList<>();
  private Event event = step -> {};
  private volatile boolean isDead;

  Steps(DistributedFileSystem fs, String policy) throws IOException {
    Request request = Request.of(policy, Duration.ZERO, Request.Flag.EVEN_IF_LARGER);
    conversion = Conversion.open(fs, request, bytes -> {}, bytes -> {});
    DFSClient client = conversion.fs().getClient();
    nameNode = client.getNamenode();
    Whitebox.setInternalState(
        client,
        "namenode",
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ClientProtocol.class},
            (proxy, method, arguments) -> call(method, arguments)));
  }

  private Object call(Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    boolean isRepeat =
        name.matches("complete|getLocatedFileInfo")
            && !calls.isEmpty()
            && calls.get(calls.size() - 1).equals(name);
    if (Thread.currentThread() == thread && !isRepeat && !name.equals("getServerDefaults")) {
      calls.add(name);
      event.before(calls.size() - 1);
    }
    if (isDead) {
      throw new IOException("This process is dead");
    }
    try {
      return method.invoke(nameNode, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  Outcome convert(String path, long id, Event before) throws IOException {
    calls.clear();
    event = before;
    isDead = false;
    return conversion.convert(path, id);
  }

  /** From now on, nothing of this conversion reaches the NameNode. */
  void kill() {
    isDead = true;
  }

  /** Those of the latest conversion. */
  List<String> calls() {
    return List.copyOf(calls);
  }

  @Override
  public void close() throws IOException {
    Whitebox.setInternalState(conversion.fs().getClient(), "namenode", nameNode);
    conversion.close();
  }
}
