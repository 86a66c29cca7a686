package io.hadoopec.internal.entangle.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.Path;

/** Says where members' bytes lie. It asks the NameNode once for each data pack. */
final class Locality {
  private static final int KEPT = 1000;

  private final Archive archive;
  private final Map<Path, BlockLocation> packs = new HashMap<>();

  Locality(Archive archive) {
    this.archive = archive;
  }

  /** One for each data pack that has any of the range. One that is lost has no hosts. */
  BlockLocation[] of(Member member, long start, long length) throws IOException {
    List<BlockLocation> locations = new ArrayList<>();
    long position = start;
    while (position < member.length() && position - start < length) {
      long at = member.offset() + position;
      int number = (int) (at / Format.SEGMENT_BYTES);
      Segment segment = archive.segment(member.put(), number);
      int pack = segment.map().packOf((int) (at % Format.SEGMENT_BYTES / Format.BLOCK));
      long base = number * Format.SEGMENT_BYTES - member.offset();
      long from = Math.max(0, base + (long) segment.map().firstNumber(pack) * Format.BLOCK);
      position =
          Math.min(
              member.length(), base + (long) segment.map().firstNumber(pack + 1) * Format.BLOCK);
      BlockLocation location = new BlockLocation(locate(segment.packs().get(pack)));
      location.setOffset(from);
      location.setLength(position - from);
      // The member still reads, from the other packs.
      location.setCorrupt(false);
      locations.add(location);
    }
    return locations.toArray(BlockLocation[]::new);
  }

  private BlockLocation locate(Path pack) throws IOException {
    BlockLocation location = packs.get(pack);
    if (location == null) {
      try {
        BlockLocation[] blocks = archive.store().fs().getFileBlockLocations(pack, 0, 1);
        location = blocks.length == 0 ? new BlockLocation() : blocks[0];
      } catch (FileNotFoundException gone) {
        location = new BlockLocation();
      }
      if (packs.size() == KEPT) {
        packs.clear();
      }
      packs.put(pack, location);
    }
    return location;
  }
}
