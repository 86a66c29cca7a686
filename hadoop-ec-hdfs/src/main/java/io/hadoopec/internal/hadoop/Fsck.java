package io.hadoopec.internal.hadoop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * The NameNode's fsck of one file, which any reader of the file may ask for.
 *
 * @param groups the ids of the groups that it lists
 * @param inMaintenance by the block's id, its node, with no more than an address, a rack and an
 *     upgrade domain
 */
public record Fsck(Set<Long> groups, Map<Long, DatanodeInfo> inMaintenance) {
  private static final String OWNER = "Block belongs to: ";
  private static final Pattern GROUP =
      Pattern.compile("[0-9]+\\. (BP-\\S+):blk_(-?[0-9]{1,19})_[0-9]+ len=");

  /** Such as {@code blk_-92:/rack/10.0.0.1:9866(ud=undefined)(IN MAINTENANCE)}. */
  private static final Pattern IN_MAINTENANCE =
      Pattern.compile(
          "blk_(-[0-9]{1,19}):(/[^,]*)/([^/,]+):([0-9]{1,5})\\(ud=([^,]*)\\)\\((?:IN|ENTERING) MAINTENANCE\\)");

  /** The settings may name the web port of another NameNode, which the block pool gives away. */
  public static Fsck of(DistributedFileSystem fs, String path, String pool) throws IOException {
    // Asking each NameNode of a pair whether it is active would wait for one that is down.
    InetSocketAddress active = RPC.getServerAddress(fs.getClient().getNamenode());
    String query =
        "files=1&blocks=1&racks=1&upgradedomains=1&replicadetails=1&maintenance=1&openforwrite=1&path="
            + URLEncoder.encode(path, UTF_8);
    try (WebPages web = new WebPages(fs.getConf());
        BufferedReader report = open(web, active, fs.getConf(), query)) {
      return parse(report, pool);
    }
  }

  /** The file that a block belongs to, if it still has one. Only the superuser may ask. */
  public static Optional<String> pathOf(
      ExtendedBlock block, InetSocketAddress nameNode, Configuration conf) throws IOException {
    try (WebPages web = new WebPages(conf);
        BufferedReader report = open(web, nameNode, conf, "blockId=" + block.getBlockName())) {
      for (String line = report.readLine(); line != null; line = report.readLine()) {
        if (line.startsWith(OWNER)) {
          return Optional.of(line.substring(OWNER.length()));
        } else if (line.startsWith("Block " + block.getBlockName())) {
          return Optional.empty();
        }
      }
      throw new IOException("fsck -blockId names no file; this user may not be the superuser");
    }
  }

  private static BufferedReader open(
      WebPages web, InetSocketAddress nameNode, Configuration conf, String query)
      throws IOException {
    String user =
        URLEncoder.encode(UserGroupInformation.getCurrentUser().getShortUserName(), UTF_8);
    InputStream in =
        web.open(
            DFSUtil.getInfoServer(nameNode, conf, web.scheme()), "/fsck?ugi=" + user + "&" + query);
    return new BufferedReader(new InputStreamReader(in, UTF_8));
  }

  private static Fsck parse(BufferedReader report, String pool) throws IOException {
    Set<Long> groups = new HashSet<>();
    Map<Long, DatanodeInfo> found = new HashMap<>();
    for (String line = report.readLine(); line != null; line = report.readLine()) {
      Matcher group = GROUP.matcher(line);
      if (!group.lookingAt()) {
        continue;
      } else if (!group.group(1).equals(pool)) {
        throw new IOException("the answer is from another nameservice");
      }
      groups.add(Long.parseLong(group.group(2)));
      for (Matcher replica = IN_MAINTENANCE.matcher(line); replica.find(); ) {
        found.put(
            Long.parseLong(replica.group(1)),
            new DatanodeInfoBuilder()
                .setNetworkLocation(replica.group(2))
                .setIpAddr(replica.group(3))
                .setXferPort(Integer.parseInt(replica.group(4)))
                .setUpgradeDomain(replica.group(5).equals("undefined") ? null : replica.group(5))
                .build());
      }
    }
    return new Fsck(groups, found);
  }
}
