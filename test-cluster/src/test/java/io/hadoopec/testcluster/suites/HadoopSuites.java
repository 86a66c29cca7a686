package io.hadoopec.testcluster.suites;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.fs.FileUtil;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** Hadoop's own cluster tests. Each subclass needs a JVM to itself. */
@Tag("long")
abstract class HadoopSuites {
  private static Path directory;

  /** Hadoop's tests share one directory by default, and these run side by side. */
  @BeforeAll
  static void useOwnDirectory() throws IOException {
    directory = Files.createTempDirectory(Path.of("target"), "suite").toAbsolutePath();
    System.setProperty("test.build.data", directory.toString());
  }

  @AfterAll
  static void deleteDirectory() {
    FileUtil.fullyDelete(directory.toFile());
  }
}
