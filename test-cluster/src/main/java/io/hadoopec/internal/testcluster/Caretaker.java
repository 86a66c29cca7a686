package io.hadoopec.internal.testcluster;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.operation.Bash;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;

/** The parts of {@code test-cluster/run up} and {@code corrupt} that need an HDFS client. */
final class Caretaker {
  private Caretaker() {}

  /** Takes {@code ready NODES POLICY_FILE}, or {@code corrupt PATH NODE_DIRECTORY...}. */
  public static void main(String[] args) {
    try (DistributedFileSystem fs =
        (DistributedFileSystem) FileSystem.get(new HdfsConfiguration())) {
      if (args[0].equals("ready")) {
        ready(fs, Integer.parseInt(args[1]), args[2]);
      } else {
        corrupt(fs, args[1], Stream.of(args).skip(2).map(Path::of).toList());
      }
    } catch (IOException | IllegalArgumentException e) {
      System.err.println(Bash.quote(String.valueOf(e.getMessage())));
      System.exit(3);
    }
  }

  private static void ready(DistributedFileSystem fs, int nodes, String policyFile)
      throws IOException {
    LocalCluster.await(
        "the DataNodes",
        () -> fs.getDataNodeStats(DatanodeReportType.LIVE).length >= nodes && !fs.isInSafeMode());
    for (ErasureCodingPolicy policy : new ECPolicyLoader().loadPolicy(policyFile)) {
      LocalCluster.enable(fs, policy);
    }
    System.out.println(fs.getUri() + " is up, with every policy enabled.");
  }

  /** Always the same offset, which is the worst case: each call takes one more block's sector. */
  private static void corrupt(DistributedFileSystem fs, String name, List<Path> nodes)
      throws IOException {
    String path = fs.makeQualified(new org.apache.hadoop.fs.Path(name)).toUri().getPath();
    List<Replica> replicas = new ArrayList<>();
    StripedFile.load(fs.getClient(), path).groups().stream()
        .limit(1)
        .forEach(group -> replicas.addAll(group.replicas()));
    replicas.sort(Comparator.comparingLong(replica -> replica.block().getBlockId()));
    for (Replica replica : replicas) {
      Optional<Path> file = isSound(fs, replica) ? find(nodes, replica) : Optional.empty();
      if (file.isPresent()) {
        Disks.corrupt(file.get(), 0, 1);
        long block = replica.block().getBlockId() & 15;
        System.out.println("Changed byte 0 of block " + block + ", in " + file.get());
        return;
      }
    }
    throw new IOException("No running DataNode has a sound block of " + path);
  }

  private static boolean isSound(DistributedFileSystem fs, Replica replica) throws IOException {
    return Transport.of(fs.getClient()).check(replica) == ReplicaIo.Ending.COMPLETE;
  }

  private static Optional<Path> find(List<Path> nodes, Replica replica) throws IOException {
    for (Path node : nodes) {
      try (Stream<Path> files = Files.walk(node)) {
        Optional<Path> found =
            files.filter(file -> file.endsWith(replica.block().getBlockName())).findAny();
        if (found.isPresent()) {
          return found;
        }
      }
    }
    return Optional.empty();
  }
}
