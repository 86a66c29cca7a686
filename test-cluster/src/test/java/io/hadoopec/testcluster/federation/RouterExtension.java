package io.hadoopec.testcluster.federation;

import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.federation.resolver.MountTableResolver;
import org.apache.hadoop.hdfs.server.federation.resolver.MultipleDestinationMountTableResolver;
import org.apache.hadoop.hdfs.server.federation.router.RBFConfigKeys;
import org.apache.hadoop.hdfs.server.federation.router.Router;
import org.apache.hadoop.hdfs.server.federation.store.MountTableStore;
import org.apache.hadoop.hdfs.server.federation.store.driver.impl.StateStoreFileImpl;
import org.apache.hadoop.hdfs.server.federation.store.protocol.AddMountTableEntryRequest;
import org.apache.hadoop.hdfs.server.federation.store.protocol.RemoveMountTableEntryRequest;
import org.apache.hadoop.hdfs.server.federation.store.records.MountTable;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Hadoop's Router on loopback, before the nameservices {@code ns0}, its default, and {@code ns1}.
 */
final class RouterExtension implements BeforeAllCallback, AfterAllCallback {
  private final List<ClusterExtension> clusters;
  private java.nio.file.Path directory;
  private Router router;

  RouterExtension(ClusterExtension ns0, ClusterExtension ns1) {
    clusters = List.of(ns0, ns1);
  }

  URI uri() {
    return URI.create("hdfs://127.0.0.1:" + router.getRpcServerAddress().getPort());
  }

  /** Adds what a site's hdfs-site.xml says of the nameservices. */
  Configuration withNameservices(Configuration conf) {
    conf.set(DFSConfigKeys.DFS_NAMESERVICES, "ns0,ns1");
    for (int i = 0; i < clusters.size(); i++) {
      NameNode nameNode = clusters.get(i).get().hadoop().getNameNode();
      conf.set("dfs.namenode.rpc-address.ns" + i, nameNode.getNameNodeAddressHostPortString());
      conf.set(
          "dfs.namenode.http-address.ns" + i, "127.0.0.1:" + nameNode.getHttpAddress().getPort());
    }
    return conf;
  }

  void mount(String path, Map<String, String> targets) throws IOException {
    mounts()
        .addMountTableEntry(
            AddMountTableEntryRequest.newInstance(MountTable.newInstance(path, targets)));
    refresh();
  }

  void unmount(String path) throws IOException {
    mounts().removeMountTableEntry(RemoveMountTableEntryRequest.newInstance(path));
    refresh();
  }

  private MountTableStore mounts() {
    return router.getStateStore().getRegisteredRecordStore(MountTableStore.class);
  }

  private void refresh() {
    router.getStateStore().refreshCaches(true);
    ((MountTableResolver) router.getSubclusterResolver()).loadCache(true);
  }

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    directory =
        Files.createTempDirectory(java.nio.file.Path.of("target"), "router").toAbsolutePath();
    Configuration conf = withNameservices(new HdfsConfiguration());
    conf.set(RBFConfigKeys.DFS_ROUTER_RPC_ADDRESS_KEY, "127.0.0.1:0");
    conf.set(RBFConfigKeys.DFS_ROUTER_RPC_BIND_HOST_KEY, "127.0.0.1");
    conf.set(RBFConfigKeys.DFS_ROUTER_DEFAULT_NAMESERVICE, "ns0");
    conf.set(RBFConfigKeys.DFS_ROUTER_MONITOR_NAMENODE, "ns0,ns1");
    conf.set(RBFConfigKeys.FEDERATION_STORE_DRIVER_CLASS, StateStoreFileImpl.class.getName());
    conf.set(
        RBFConfigKeys.FEDERATION_FILE_RESOLVER_CLIENT_CLASS,
        MultipleDestinationMountTableResolver.class.getName());
    conf.set(StateStoreFileImpl.FEDERATION_STORE_FILE_DIRECTORY, directory.toString());
    for (String off :
        List.of(
            RBFConfigKeys.DFS_ROUTER_ADMIN_ENABLE,
            RBFConfigKeys.DFS_ROUTER_HTTP_ENABLE,
            RBFConfigKeys.DFS_ROUTER_METRICS_ENABLE,
            RBFConfigKeys.DFS_ROUTER_SAFEMODE_ENABLE,
            RBFConfigKeys.DFS_ROUTER_MONITOR_LOCAL_NAMENODE)) {
      conf.setBoolean(off, false);
    }
    router = new Router();
    router.init(conf);
    router.start();
    LocalCluster.await(
        "the Router to know both nameservices",
        () -> {
          if (!router.getStateStore().isDriverReady()) {
            return false;
          }
          refresh();
          return router.getNamenodeResolver().getNamespaces().size() == clusters.size();
        });
  }

  @Override
  public void afterAll(ExtensionContext context) {
    router.stop();
    FileUtil.fullyDelete(directory.toFile());
  }
}
