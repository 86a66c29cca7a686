package io.hadoopec.internal.convert;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.convert.Request.Flag;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** One request on one HDFS: it finds the files to convert, and converts each that it is given. */
public final class Conversion implements Closeable {
  private final HdfsCluster cluster;
  private final Criteria criteria;
  private final Selection selection;
  private final Stages stages;
  private final Converter converter;
  private final Set<String> clearedAbove = new HashSet<>();

  private Conversion(HdfsCluster cluster, Criteria criteria, LongConsumer onProgress)
      throws IOException {
    this.cluster = cluster;
    this.criteria = criteria;
    User user = User.of(cluster);
    selection = new Selection(cluster, criteria, user);
    stages = new Stages(cluster, user);
    converter = new Converter(cluster, user, criteria, stages, onProgress);
  }

  /**
   * Connects with our client, whichever the site names.
   *
   * @param onTraffic hears of all block traffic, and may hold it back
   * @param onProgress hears of each byte of a file twice
   */
  public static Conversion open(
      DistributedFileSystem site, Request request, LongConsumer onTraffic, LongConsumer onProgress)
      throws IOException {
    Criteria criteria = Criteria.of(site, request);
    Configuration conf = new Configuration(site.getConf());
    // Hadoop waits 400 ms if it asks for the next block before the DataNodes have reported one.
    conf.setInt(HdfsClientConfigKeys.BlockWrite.LOCATEFOLLOWINGBLOCK_INITIAL_DELAY_MS_KEY, 5);
    conf.setInt(HdfsClientConfigKeys.BlockWrite.LOCATEFOLLOWINGBLOCK_RETRIES_KEY, 14);
    // Fewer and larger packets cost both ends less. The limit is for each of a group's blocks.
    conf.setInt(HdfsClientConfigKeys.DFS_CLIENT_WRITE_PACKET_SIZE_KEY, 256 << 10);
    conf.setInt(HdfsClientConfigKeys.Write.MAX_PACKETS_IN_FLIGHT_KEY, 6);
    DistributedFileSystem fs = new HadoopEcFileSystem();
    fs.initialize(site.getUri(), conf);
    try {
      return new Conversion(new HdfsCluster(fs, onTraffic, Path.of("")), criteria, onProgress);
    } catch (IOException | RuntimeException e) {
      fs.close();
      throw e;
    }
  }

  public DistributedFileSystem fs() {
    return cluster.fs();
  }

  public Request request() {
    return criteria.request();
  }

  private Target target() {
    return criteria.target();
  }

  /** Throws for what would fail every file, and returns any warning. */
  public Optional<String> check() throws IOException {
    cluster.requireNameNode("behind which a file's id can name another file");
    if (cluster.fs().isInSafeMode()) {
      throw new IOException("The NameNode is in safe mode. Convert once it has left it.");
    }
    Optional<Topology> topology = Topology.of(cluster);
    target().requireUsable(topology);
    return topology
        .filter(nodes -> nodes.losesRackTolerance(target()))
        .map(nodes -> "The cluster has " + nodes + ". " + Advice.rackWarning(target()));
  }

  /** The bytes to convert under some paths, as far as listings tell. */
  public long bytesUnder(List<String> roots) throws IOException {
    AtomicLong bytes = new AtomicLong();
    long now = System.currentTimeMillis();
    Walk.Visitor count =
        (path, file) -> {
          if (criteria.unwanted(file, now).or(() -> criteria.unwise(file, now)).isEmpty()) {
            bytes.addAndGet(file.getLen());
          }
        };
    for (String root : roots) {
      Walk.usersFiles(cluster, root, "", count, Walk.goingOn(cluster, failure -> {}));
    }
    return bytes.get();
  }

  /**
   * Hands on each file to convert, and reports the others. On its way it clears up after dead runs,
   * and sets the policy of the directories if it is asked to.
   *
   * @param covers whether a file or a directory is to be looked at
   */
  public void select(
      String root, Predicate<String> covers, Walk.Visitor chosen, Consumer<Outcome> report)
      throws IOException {
    Walk.Visitor judge =
        (path, file) -> {
          Optional<Skip> skip = selection.skip(path, file);
          if (skip.isPresent()) {
            report.accept(Outcome.skipped(path, skip.get(), ""));
          } else {
            chosen.visit(path, file);
          }
        };
    walk(root, covers, judge, report);
  }

  private void walk(
      String root, Predicate<String> covers, Walk.Visitor files, Consumer<Outcome> report)
      throws IOException {
    Selection.requirePlain(root);
    boolean changes =
        !criteria.request().has(Flag.DRY_RUN) && !(root + "/").contains(StripedFile.SNAPSHOTS);
    if (changes) {
      for (Directory above : Directory.above(cluster.client(), root)) {
        if (clearedAbove.add(above.path())) {
          clearAbandoned(above, report);
        }
      }
    }
    Walk.Visitor visitor =
        new Walk.Visitor() {
          @Override
          public boolean enters(String path, HdfsFileStatus status) throws IOException {
            if (changes && covers.test(path)) {
              prepare(new Directory(path, status), report);
            }
            return covers.test(path);
          }

          @Override
          public void visit(String path, HdfsFileStatus file) throws IOException {
            if (covers.test(path)) {
              files.visit(path, file);
            }
          }
        };
    Walk.usersFiles(
        cluster,
        root,
        "",
        visitor,
        Walk.goingOn(cluster, failure -> report.accept(Outcome.of(failure))));
  }

  /** A directory is listed after this, so its subdirectories show what they inherit. */
  private void prepare(Directory directory, Consumer<Outcome> report) throws IOException {
    clearAbandoned(directory, report);
    if (criteria.request().has(Flag.SET_DIRECTORIES) && !target().isThatOf(directory.status())) {
      cluster.client().setErasureCodingPolicy(directory.address(), target().name());
    }
  }

  private void clearAbandoned(Directory place, Consumer<Outcome> report) throws IOException {
    for (String stage : stages.clearAbandoned(place, Stages.PATIENCE)) {
      report.accept(
          Outcome.failed(
              stage,
              "It may hold a killed conversion's copy, but its mode is no longer 700. Delete it."));
    }
  }

  /** Clears up after the tasks of a job that were killed. */
  public void clearUp(String root) throws IOException {
    clearedAbove.clear();
    walk(root, path -> true, (path, file) -> {}, outcome -> {});
  }

  /** Several threads may call it. It throws only for an interrupt, or a silent NameNode. */
  public Outcome convert(String path, long id) throws IOException {
    return converter.convert(path, id);
  }

  @Override
  public void close() throws IOException {
    stages.close();
    cluster.fs().close();
  }
}
