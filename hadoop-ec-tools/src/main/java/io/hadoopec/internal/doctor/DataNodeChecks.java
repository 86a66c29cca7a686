package io.hadoopec.internal.doctor;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.hadoopec.hdfs.HadoopEcDataNodePlugin;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.hadoop.WebPages;
import io.hadoopec.internal.inspect.Nodes;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.net.NetUtils;

/** Asks each DataNode's own web server, through {@code /jmx}, how its JVM was started. */
final class DataNodeChecks {
  private static final String TOPIC = "datanodes";
  private static final int THREADS = 32;
  private static final int CONNECT_MILLIS = 5000;
  private static final Set<String> FIRST_ROW_CODECS =
      Set.of("rotated-rs-rows", "liber8tion-rows", "gen-rdp-rows");
  private static final Set<Lack> NOTES = Set.of(Lack.SERVICE, Lack.PROTECTION, Lack.ANSWER);

  private enum Lack {
    LIFE(
        "down, though the NameNode does not count them as dead yet",
        "Start them, or let this machine reach their transfer ports."),
    JAR("without the jar", "Put hadoop-ec.jar on their class path, and restart them."),
    FLAG(
        "without the JVM flag",
        "Add --add-modules=jdk.incubator.vector to their HADOOP_OPTS, and restart them."),
    PLUGIN(
        "without the plugin",
        "Add "
            + HadoopEcDataNodePlugin.class.getName()
            + " to dfs.datanode.plugins, and restart them. If it is there, their log says why it is off."),
    CODEC(
        "with an older jar, which cannot rebuild every enabled policy",
        "Give them this hadoop-ec.jar, and restart them."),
    SERVICE(
        "without the service, so their blocks are read whole and healed on spare nodes",
        "Give them this hadoop-ec.jar, set hadoop.ec.datanode.service to true, and restart them."),
    PROTECTION(
        "whose service serves nobody, because RPC is less protected than block transfers",
        "Raise hadoop.rpc.protection on the whole cluster. Their log names the level."),
    ANSWER(
        "not checked, because /jmx did not answer",
        "Run this where their web ports can be reached.");

    private final String finding;
    private final String fix;

    Lack(String finding, String fix) {
      this.finding = finding;
      this.fix = fix;
    }
  }

  private final WebPages web;
  private final boolean usesHostnames;

  DataNodeChecks(Configuration conf) {
    web = new WebPages(conf);
    usesHostnames = conf.getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false);
  }

  List<Check> run(List<DatanodeInfo> nodes, List<String> rowCodecs) throws IOException {
    Map<Lack, List<String>> lacking = new EnumMap<>(Lack.class);
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      List<Future<Set<Lack>>> answers =
          threads.invokeAll(
              nodes.stream().<Callable<Set<Lack>>>map(node -> () -> ask(node, rowCodecs)).toList());
      for (int i = 0; i < nodes.size(); i++) {
        for (Lack lack : answers.get(i).get()) {
          lacking
              .computeIfAbsent(lack, unused -> new ArrayList<>())
              .add(nodes.get(i).getXferAddr());
        }
      }
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    } finally {
      threads.shutdownNow();
      web.close();
    }
    List<Check> checks = new ArrayList<>();
    lacking.forEach(
        (lack, names) ->
            checks.add(
                Check.lack(
                    lack == Lack.PLUGIN ? !rowCodecs.isEmpty() : !NOTES.contains(lack),
                    TOPIC,
                    names.size() + " " + lack.finding + ": " + Nodes.list(names),
                    lack.fix)));
    return checks.isEmpty()
        ? List.of(
            Check.ok(TOPIC, "all have the jar, the flag and the plugin, and offer the service"))
        : checks;
  }

  private Set<Lack> ask(DatanodeInfo node, List<String> rowCodecs) {
    Set<Lack> lacks = EnumSet.allOf(Lack.class);
    try {
      URI server = web.serverOf(node);
      JsonArray plugin =
          beans(web, server, "qry=Hadoop:name=HadoopEcRebuilds-*-" + node.getXferPort() + ",*");
      // Another process may have been given a dead node's web port.
      if (plugin.isEmpty() && refusesTransfers(node)) {
        return Set.of(Lack.LIFE);
      }
      if (plugin.isEmpty() || rowCodecs.stream().allMatch(codec -> knows(plugin, codec))) {
        lacks.remove(Lack.CODEC);
      }
      if (!plugin.isEmpty()) {
        lacks.removeAll(Set.of(Lack.PLUGIN, Lack.JAR));
      } else if (hasJar(web, server)) {
        lacks.remove(Lack.JAR);
      }
      lacks.removeAll(Set.of(Lack.SERVICE, Lack.PROTECTION));
      if (!plugin.isEmpty()) {
        lackOfService(server, node).ifPresent(lacks::add);
      }
      if (runtime(web, server, "InputArguments").contains("jdk.incubator.vector")) {
        lacks.remove(Lack.FLAG);
      }
      lacks.removeAll(Set.of(Lack.ANSWER, Lack.LIFE));
      return lacks;
    } catch (IOException | RuntimeException e) {
      return Set.of(refusesTransfers(node) ? Lack.LIFE : Lack.ANSWER);
    }
  }

  /**
   * A firewall that drops packets says nothing of the node. If that is dead, it soon turns stale.
   */
  private boolean refusesTransfers(DatanodeInfo node) {
    try (Socket socket = new Socket()) {
      socket.connect(NetUtils.createSocketAddr(node.getXferAddr(usesHostnames)), CONNECT_MILLIS);
      return false;
    } catch (IOException e) {
      return e instanceof ConnectException;
    }
  }

  private Optional<Lack> lackOfService(URI server, DatanodeInfo node) throws IOException {
    JsonArray service =
        beans(web, server, "qry=Hadoop:name=HadoopEcService-*-" + node.getXferPort() + ",*");
    if (service.isEmpty()) {
      return Optional.of(Lack.SERVICE);
    }
    String needed = service.get(0).getAsJsonObject().get("tag.NeedsRpcProtection").getAsString();
    return needed.isEmpty() ? Optional.empty() : Optional.of(Lack.PROTECTION);
  }

  /** The first release does not name its codecs. */
  private static boolean knows(JsonArray plugin, String codec) {
    JsonElement named = plugin.get(0).getAsJsonObject().get("tag.Codecs");
    return named == null
        ? FIRST_ROW_CODECS.contains(codec)
        : List.of(named.getAsString().split(",")).contains(codec);
  }

  /** For any daemon of Hadoop's. */
  static boolean hasJar(WebPages web, URI server) throws IOException {
    return runtime(web, server, "ClassPath").matches("(?s).*hadoop-ec[^/:]*\\.jar.*");
  }

  private static String runtime(WebPages web, URI server, String attribute) throws IOException {
    return beans(web, server, "get=java.lang:type=Runtime::" + attribute).toString();
  }

  private static JsonArray beans(WebPages web, URI server, String query) throws IOException {
    return JsonParser.parseString(web.jmx(server, query)).getAsJsonObject().getAsJsonArray("beans");
  }
}
