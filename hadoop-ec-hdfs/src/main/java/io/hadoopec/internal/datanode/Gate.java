package io.hadoopec.internal.datanode;

import io.hadoopec.internal.service.Request;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.security.sasl.Sasl;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.DataTransferSaslUtil;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.ipc.Server;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.SaslPropertiesResolver;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/** Decides who may make a request. */
final class Gate {
  /** SASL's qualities of protection, the weakest first. */
  private static final List<String> QUALITIES = List.of("auth", "auth-int", "auth-conf");

  private static final List<String> AS_SETTINGS = List.of("authentication", "integrity", "privacy");

  private final DataNode node;
  private final Field connection =
      Class.forName(Server.class.getName() + "$RpcCall", false, Server.class.getClassLoader())
          .getDeclaredField("connection");

  /** The least protection with which this node sends a block. */
  private final int needed;

  Gate(DataNode node) throws ReflectiveOperationException {
    this.node = node;
    connection.setAccessible(true);
    SaslPropertiesResolver transfers =
        DataTransferSaslUtil.getSaslPropertiesResolver(node.getConf());
    needed =
        node.getDnConf().getEncryptDataTransfer()
            ? QUALITIES.size() - 1
            : transfers == null ? 0 : qualities(transfers).min().orElse(0);
  }

  private static IntStream qualities(SaslPropertiesResolver resolver) {
    return Stream.of(resolver.getDefaultProperties().getOrDefault(Sasl.QOP, "").split(","))
        .mapToInt(QUALITIES::indexOf);
  }

  /**
   * What {@code hadoop.rpc.protection} must be before anybody is served, or empty if it is that.
   */
  String lackingProtection() {
    int best = qualities(SaslPropertiesResolver.getInstance(node.getConf())).max().orElse(0);
    return best < needed ? AS_SETTINGS.get(needed) : "";
  }

  /** Must be called on the handler that has the call. */
  void admit(Request request) throws IOException {
    if (established() < needed) {
      throw new AccessControlException(
          "This connection is less protected than block transfers are. Set hadoop.rpc.protection to "
              + AS_SETTINGS.get(needed)
              + ".");
    } else if (request.op() == Request.Op.HELLO) {
      return;
    }
    // Whoever wrote a file holds a token to write its blocks for hours.
    AccessMode mode = request.op().isForReaders() ? AccessMode.READ : AccessMode.REPLACE;
    ExtendedBlock block = request.block();
    if (node.getDNRegistrationForBP(block.getBlockPoolId())
        .getExportedKeys()
        .isBlockTokenEnabled()) {
      node.getBlockPoolTokenSecretManager().checkAccess(request.token(), null, block, mode);
    } else if (mode != AccessMode.READ && !isSuperuser(Server.getRemoteUser())) {
      throw new AccessControlException("Only DataNodes and the superuser can change a replica.");
    }
  }

  private int established() throws IOException {
    try {
      String quality =
          ((Server.Connection) connection.get(Server.getCurCall().get())).getEstablishedQOP();
      return quality == null ? 0 : Math.max(0, QUALITIES.indexOf(quality));
    } catch (IllegalAccessException e) {
      throw new IOException("Cannot tell how this connection is protected", e);
    }
  }

  private boolean isSuperuser(@Nullable UserGroupInformation caller) throws IOException {
    String group =
        node.getConf()
            .get(
                DFSConfigKeys.DFS_PERMISSIONS_SUPERUSERGROUP_KEY,
                DFSConfigKeys.DFS_PERMISSIONS_SUPERUSERGROUP_DEFAULT);
    return caller != null
        && (caller.getShortUserName().equals(UserGroupInformation.getLoginUser().getShortUserName())
            || List.of(caller.getGroupNames()).contains(group));
  }
}
