package io.hadoopec.internal.doctor;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.inspect.Nodes;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;

/** What the NameNode knows: codecs, policies, nodes and racks. */
public final class ClusterChecks {
  private final DistributedFileSystem fs;
  private final List<ErasureCodingPolicyInfo> policies;
  private final List<ErasureCodingPolicy> enabled;
  private final List<Check> checks = new ArrayList<>();

  public ClusterChecks(DistributedFileSystem fs) throws IOException {
    this.fs = fs;
    policies = List.copyOf(fs.getAllErasureCodingPolicies());
    enabled =
        policies.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .map(ErasureCodingPolicyInfo::getPolicy)
            .toList();
  }

  public List<ErasureCodingPolicy> policies() {
    return policies.stream().map(ErasureCodingPolicyInfo::getPolicy).toList();
  }

  public List<Check> run() throws IOException {
    checkCodecs();
    boolean hasOurs = enabled.stream().anyMatch(ClusterChecks::isOurs);
    checks.add(CheckpointCheck.run(fs.getConf(), hasOurs));
    checkPolicies();
    List<String> rowCodecs =
        enabled.stream()
            .filter(policy -> Codecs.layout(policy).hasRows())
            .map(ErasureCodingPolicy::getCodecName)
            .toList();
    checks.add(
        fs instanceof HadoopEcFileSystem
            ? Check.ok("client", "reads around bad sectors, and reads row layouts")
            : Check.lack(
                !rowCodecs.isEmpty(),
                "client",
                "Hadoop's own, which uses no seal and reads a row layout with one block lost at most",
                "Set fs.hdfs.impl to " + HadoopEcFileSystem.class.getName() + "."));
    if (hasOurs) {
      checks.add(
          Check.note(
              "client",
              "the NFS gateway uses Hadoop's reader whatever the settings, so it uses no seal, and"
                  + " reads a row layout with one block lost at most. So does WebHDFS on a DataNode"
                  + " without this release's plugin",
              "Give an NFS gateway the jar. Without it, it reads none of these policies."));
    }
    try {
      List<DatanodeInfo> nodes =
          Stream.of(fs.getDataNodeStats(DatanodeReportType.LIVE))
              .filter(DatanodeInfo::isInService)
              .toList();
      checkRoom(nodes);
      checks.addAll(new DataNodeChecks(fs.getConf()).run(checkLife(nodes), rowCodecs));
    } catch (RemoteException e) {
      if (!(e.unwrapRemoteException() instanceof AccessControlException)) {
        throw e;
      }
      checks.add(Check.note("nodes", "not checked", "Run this as the HDFS superuser."));
    }
    checks.add(SealBacklog.check(fs));
    return checks;
  }

  /** Names the dead and the stale nodes, and returns the others. */
  private List<DatanodeInfo> checkLife(List<DatanodeInfo> live) throws IOException {
    List<String> dead = HdfsCluster.deadNodes(fs);
    if (!dead.isEmpty()) {
      checks.add(
          Check.fault(
              "nodes",
              dead.size() + " dead: " + Nodes.list(dead),
              "Start them, or decommission them. hadoop-ec status --problems / lists the files that lack blocks."));
    }
    long limit =
        fs.getConf()
            .getLong(
                DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY,
                DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_DEFAULT);
    // This machine's clock may differ from the NameNode's.
    long newest = live.stream().mapToLong(DatanodeInfo::getLastUpdateMonotonic).max().orElse(0);
    List<DatanodeInfo> stale =
        live.stream().filter(node -> newest - node.getLastUpdateMonotonic() > limit).toList();
    if (!stale.isEmpty()) {
      String names = Nodes.list(stale.stream().map(DatanodeInfo::getXferAddr).toList());
      checks.add(
          Check.fault(
              "nodes",
              stale.size() + " stale, since the NameNode hears no heartbeat: " + names,
              "Start them before it counts them as dead, and rebuilds their blocks."));
    }
    return live.stream().filter(node -> !stale.contains(node)).toList();
  }

  private void checkCodecs() throws IOException {
    Set<String> missing = new TreeSet<>(CodecRegistry.getInstance().getCodecNames());
    missing.removeAll(fs.getAllErasureCodingCodecs().keySet());
    checks.add(
        missing.isEmpty()
            ? Check.ok("namenode", fs.getUri() + " has every codec")
            : Check.fault(
                "namenode",
                fs.getUri()
                    + " lacks "
                    + String.join(", ", missing)
                    + ", and disables their policies when it starts",
                "Put this hadoop-ec.jar on every NameNode, restart them, and enable the policies again."));
  }

  private void checkPolicies() {
    List<String> ours =
        enabled.stream().filter(ClusterChecks::isOurs).map(ErasureCodingPolicy::getName).toList();
    checks.add(
        ours.isEmpty()
            ? Check.note(
                "policies",
                "none of hadoop-ec's is enabled",
                "Run hdfs ec -addPolicies with conf/ec-policies.xml, and then hdfs ec -enablePolicy.")
            : Check.ok("policies", "enabled: " + String.join(", ", ours)));
    for (ErasureCodingPolicyInfo info : policies) {
      String name = info.getPolicy().getName();
      if (info.isEnabled()) {
        checks.addAll(PolicyChecks.faults("policies", info.getPolicy(), fs.getConf()));
      } else if (info.isDisabled() && isOurs(info.getPolicy())) {
        checks.add(
            Check.note(
                "policies",
                name + " is disabled",
                "To use it: hdfs ec -enablePolicy -policy " + name));
      }
    }
  }

  static boolean isOurs(ErasureCodingPolicy policy) {
    return !policy.getCodecName().matches("rs|xor")
        && Codecs.find(policy.getCodecName()).isPresent();
  }

  private void checkRoom(List<DatanodeInfo> nodes) {
    long racks = nodes.stream().map(DatanodeInfo::getNetworkLocation).distinct().count();
    checks.add(
        Check.ok(
            "nodes",
            nodes.size() + " in service, in " + racks + (racks == 1 ? " rack" : " racks")));
    int racksWanted = 0;
    for (ErasureCodingPolicy policy : enabled) {
      int m = policy.getNumParityUnits();
      int n = policy.getNumDataUnits() + m;
      racksWanted = Math.max(racksWanted, (n + m - 1) / m);
      if (nodes.size() <= n) {
        checks.add(
            Check.lack(
                nodes.size() < n && isOurs(policy),
                "nodes",
                policy.getName() + " needs " + n + " nodes, and more to rebuild and heal on",
                "Add DataNodes, or disable the policy."));
      }
    }
    if (racks < racksWanted) {
      checks.add(
          Check.note(
              "nodes",
              "the loss of one rack can lose data",
              "Spread the DataNodes over " + racksWanted + " racks or more."));
    }
  }
}
