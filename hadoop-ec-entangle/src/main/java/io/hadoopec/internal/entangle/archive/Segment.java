package io.hadoopec.internal.entangle.archive;

import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * Up to 256 MiB of a put, entangled and closed on their own, in one group of pack files.
 *
 * @param root in hex, the digest of its root page
 */
record Segment(List<Path> packs, PackMap map, String root) {
  Group group() {
    return Group.ofPacks(packs, map.layout());
  }
}
