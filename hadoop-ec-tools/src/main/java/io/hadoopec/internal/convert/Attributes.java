package io.hadoopec.internal.convert;

import io.hadoopec.internal.seal.SealKey;
import java.io.IOException;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.XAttrSetFlag;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.AclUtil;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/**
 * What a copy takes over from its file, besides the bytes and the storage policy.
 *
 * @param acl the entries that the mode does not hold
 * @param xattrs all but ours, with their values in hex
 */
record Attributes(
    String owner,
    String group,
    short mode,
    List<AclEntry> acl,
    Map<String, String> xattrs,
    long modified,
    long accessed) {

  static Attributes of(HdfsFileStatus status, List<AclEntry> acl, Map<String, byte[]> all) {
    Map<String, String> xattrs = new TreeMap<>();
    all.forEach(
        (name, value) -> {
          if (!name.startsWith(SealKey.OUR_XATTRS)) {
            xattrs.put(name, HexFormat.of().formatHex(value));
          }
        });
    return new Attributes(
        status.getOwner(),
        status.getGroup(),
        status.getPermission().toShort(),
        acl,
        xattrs,
        status.getModificationTime(),
        status.getAccessTime());
  }

  /** The first half of giving them to a copy, which it leaves writable. */
  void giveXAttrs(DFSClient client, String copy, Attributes has) throws IOException {
    if (!new FsPermission(has.mode).getUserAction().implies(FsAction.WRITE)) {
      client.setPermission(copy, Stage.PRIVATE_FILE);
    }
    for (String name : has.xattrs.keySet()) {
      if (!xattrs.containsKey(name)) {
        client.removeXAttr(copy, name);
      }
    }
    for (Map.Entry<String, String> xattr : xattrs.entrySet()) {
      if (!xattr.getValue().equals(has.xattrs.get(xattr.getKey()))) {
        setXAttr(client, copy, xattr.getKey(), HexFormat.of().parseHex(xattr.getValue()));
      }
    }
  }

  /** HDFS shows no value as an empty one, and some of its own xattrs must have none. */
  static void setXAttr(DFSClient client, String path, String name, byte[] value)
      throws IOException {
    client.setXAttr(
        path,
        name,
        value.length == 0 ? null : value,
        EnumSet.of(XAttrSetFlag.CREATE, XAttrSetFlag.REPLACE));
  }

  /** The second half. The mode comes last, as it may take away the right to change the rest. */
  void giveRest(DFSClient client, String copy, Attributes has) throws IOException {
    client.setTimes(copy, modified, accessed);
    if (!owner.equals(has.owner) || !group.equals(has.group)) {
      client.setOwner(
          copy, owner.equals(has.owner) ? null : owner, group.equals(has.group) ? null : group);
    }
    FsPermission permission = new FsPermission(mode);
    if (!acl.isEmpty()) {
      client.setAcl(copy, AclUtil.getAclFromPermAndEntries(permission, acl));
    } else if (!has.acl.isEmpty()) {
      client.removeAcl(copy);
    }
    client.setPermission(copy, permission);
  }
}
