package io.hadoopec.internal.router;

import static java.util.stream.Collectors.joining;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.replica.Replica;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.ReflectionUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Router, and the way around it.
 *
 * <p>A Router takes a file's id, and the seals' directory, to its default nameservice, where that
 * id is another file. Its lists of nodes and its block keys mix all nameservices. So it serves for
 * paths, and all else is asked of the NameNode that proves to have the file.
 */
public final class Router {
  private static final Logger LOG = LoggerFactory.getLogger(Router.class);

  /** Each has the same answer, so more are asked only while they are down. */
  private static final int DATANODES_TO_ASK = 3;

  /** A file, and a client of its own NameNode, on which the file's address holds. */
  public record Home(DistributedFileSystem fs, StripedFile file) {}

  /** The nameservices that this client knows of. A silent one may not be the Router's. */
  public record Survey(List<Nameservice> answering, List<Nameservice> silent) {
    public List<Nameservice> all() {
      return Stream.concat(answering.stream(), silent.stream()).toList();
    }
  }

  private record Way(Nameservice nameservice, DistributedFileSystem fs) {}

  @FunctionalInterface
  private interface Question {
    boolean ask(DistributedFileSystem nameNode) throws IOException;
  }

  private final DistributedFileSystem fs;
  private final Map<String, Way> byPool = new HashMap<>();

  private Router(DistributedFileSystem fs) {
    this.fs = fs;
  }

  /** Empty for a NameNode, which has a log of edits even if this user may not see it. */
  public static Optional<Router> of(DistributedFileSystem fs) throws IOException {
    try {
      fs.getClient().getNamenode().getEditsFromTxid(Long.MAX_VALUE);
    } catch (RemoteException e) {
      if (e.getClassName().equals(UnsupportedOperationException.class.getName())) {
        return Optional.of(new Router(fs));
      } else if (!(e.unwrapRemoteException() instanceof AccessControlException)) {
        throw e;
      }
    }
    return Optional.empty();
  }

  /**
   * Finds the NameNode of a file that was loaded through this Router. A file without blocks has
   * nothing to ask one for, and stays with its path.
   *
   * @throws NoNameserviceException naming the nameservices to use, if none can be reached
   */
  public synchronized Home home(StripedFile file) throws IOException {
    if (file.groups().isEmpty()) {
      return new Home(fs, file.at(file.path()));
    }
    StripedFile there = file.at(addressOnNameNode(file));
    String pool = file.groups().get(0).id().getBlockPoolId();
    Way way = byPool.get(pool);
    if (way == null) {
      Nameservice found = find(there, pool);
      way = new Way(found, connect(found, fs.getConf()));
      byPool.put(pool, way);
    }
    return new Home(way.fs(), there);
  }

  /** Has each NameNode that has failed over or fallen silent looked for anew. */
  public synchronized void forgetSilent() throws InterruptedIOException {
    List<Nameservice> known = byPool.values().stream().map(Way::nameservice).toList();
    List<Nameservice> answering = thoseThat(nameNode -> true, known, new ArrayList<>());
    byPool.values().removeIf(way -> !answering.contains(way.nameservice()));
  }

  private String addressOnNameNode(StripedFile file) throws IOException {
    if (!file.isInSnapshot()) {
      return StripedFile.inodePath(file.id());
    }
    int cut = file.path().indexOf(StripedFile.SNAPSHOTS);
    HdfsFileStatus directory =
        fs.getClient().getFileInfo(file.path().substring(0, Math.max(1, cut)));
    if (directory == null) {
      throw new FileNotFoundException(file.path() + " has been moved");
    }
    return StripedFile.inodePath(directory.getFileId()) + file.path().substring(cut);
  }

  private Nameservice find(StripedFile file, String pool) throws IOException {
    BlockGroup first = file.groups().get(0);
    Question hasFile = nameNode -> file.reload(nameNode.getClient()).find(first).isPresent();
    List<Nameservice> silent = new ArrayList<>();
    List<Nameservice> found = thoseThat(hasFile, Nameservice.configured(fs.getConf()), silent);
    if (found.isEmpty()) {
      List<Nameservice> named =
          servedBy(first.replicas().stream().map(Replica::node), pool::equals);
      if (!named.isEmpty() && silent.size() > 1) {
        silent.clear();
      }
      found = thoseThat(hasFile, named, silent);
    }
    if (found.isEmpty()) {
      // This throws if the file is merely gone.
      file.at(file.path()).reload(fs.getClient());
      throw refusal(
          "and the NameNode of "
              + file.path()
              + ", with the block pool "
              + pool
              + ", cannot be reached",
          silent);
    }
    return found.get(0);
  }

  /** Those of the settings, and any others that the DataNodes name. */
  public Survey survey() throws IOException {
    Set<Nameservice> candidates = new LinkedHashSet<>(Nameservice.configured(fs.getConf()));
    namedByDataNodes().stream().filter(one -> !one.isIn(fs.getConf())).forEach(candidates::add);
    List<Nameservice> silent = new ArrayList<>();
    List<Nameservice> answering = thoseThat(nameNode -> true, List.copyOf(candidates), silent);
    // A standby is silent, and is another address of a nameservice that may have answered.
    silent.removeIf(
        one ->
            !one.id().isEmpty()
                && answering.stream().map(Nameservice::id).anyMatch(one.id()::equals));
    return new Survey(answering, silent);
  }

  private List<Nameservice> namedByDataNodes() throws IOException {
    List<Nameservice> all = new ArrayList<>();
    // The Router puts a nameservice that the node serves before its rack.
    Map<String, List<DatanodeInfo>> byNameservice;
    try {
      byNameservice =
          Stream.of(fs.getDataNodeStats(HdfsConstants.DatanodeReportType.LIVE))
              .collect(
                  Collectors.groupingBy(
                      node -> node.getNetworkLocation().replaceFirst("(?<=.)/.*", "")));
    } catch (RemoteException notSuperuser) {
      return all;
    }
    for (List<DatanodeInfo> nodes : byNameservice.values()) {
      all.addAll(servedBy(nodes.stream(), pool -> true));
    }
    return all;
  }

  /** Says that this is a Router, why that will not do, and what to use instead. */
  public NoNameserviceException refusal(String reason, List<Nameservice> instead) {
    return new NoNameserviceException(
        fs.getUri()
            + " is a Router, "
            + reason
            + ". Use "
            + (instead.isEmpty()
                ? "each nameservice itself"
                : instead.stream()
                    .map(Nameservice::toString)
                    .collect(joining(" or ", "the nameservice ", "")))
            + ", with the path that hdfs dfsrouteradmin -ls shows there.");
  }

  private List<Nameservice> servedBy(Stream<DatanodeInfo> nodes, Predicate<String> pools)
      throws InterruptedIOException {
    for (DatanodeInfo node : nodes.limit(DATANODES_TO_ASK).toList()) {
      try {
        return Nameservice.servedBy(node, pools, fs.getConf());
      } catch (IOException e) {
        Interrupts.check(e);
        LOG.debug("{} does not say which NameNodes it serves", node, e);
      }
    }
    return List.of();
  }

  /** The NameNodes that say yes. Those that give no answer are added to {@code silent}. */
  private List<Nameservice> thoseThat(
      Question question, List<Nameservice> candidates, List<Nameservice> silent)
      throws InterruptedIOException {
    // Hadoop would try for a quarter of an hour to reach one behind a firewall.
    Configuration impatient = new Configuration(fs.getConf());
    impatient.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    impatient.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    impatient.setInt(HdfsClientConfigKeys.Failover.MAX_ATTEMPTS_KEY, 4);
    List<Nameservice> found = new ArrayList<>();
    for (Nameservice candidate : candidates) {
      try (DistributedFileSystem nameNode = connect(candidate, impatient)) {
        if (of(nameNode).isEmpty() && question.ask(nameNode)) {
          found.add(candidate);
        }
      } catch (FileNotFoundException | AccessControlException e) {
        LOG.debug("{} has no such file", candidate, e);
      } catch (IOException | IllegalArgumentException e) {
        Interrupts.check(e);
        LOG.debug("{} gives no answer", candidate, e);
        silent.add(candidate);
      }
    }
    return found;
  }

  /** A client of the same kind as the Router's. It is in no cache, and needs no closing. */
  public DistributedFileSystem connect(Nameservice nameservice, Configuration conf)
      throws IOException {
    DistributedFileSystem nameNode = ReflectionUtils.newInstance(fs.getClass(), conf);
    nameNode.initialize(nameservice.uri(), conf);
    return nameNode;
  }
}
