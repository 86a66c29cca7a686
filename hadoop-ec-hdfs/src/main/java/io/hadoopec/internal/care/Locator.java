package io.hadoopec.internal.care;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import java.io.IOException;
import java.time.Duration;

/** Keeps the locations and tokens fresh on the long way through a large file. */
final class Locator {
  private static final Duration SHELF_LIFE = Duration.ofMinutes(1);

  private final Site site;
  private StripedFile file;
  private long loadedAt = System.nanoTime();

  Locator(Site site, StripedFile file) {
    this.site = site;
    this.file = file;
  }

  BlockGroup locate(BlockGroup group) throws IOException {
    if (System.nanoTime() - loadedAt > SHELF_LIFE.toNanos()) {
      file = file.reload(site.client());
      loadedAt = System.nanoTime();
    }
    return file.find(group).orElse(group);
  }
}
