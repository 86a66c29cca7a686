package io.hadoopec.testcluster.unattended;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.GuardProcess;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The guard's page in Debian's Chromium. It leaves screenshots in {@code target}. */
@Tag("long")
class PageIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(ClusterExtension.unattended(), SmallFiles.DATA_NODES);

  private static final String MARKUP = "/a/<img src=x onerror=alert(1)>&amp;" + "w".repeat(100);

  private final LocalCluster cluster = CLUSTER.get();
  private ChromeDriver browser;

  @BeforeEach
  void startBrowser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary("/usr/bin/chromium")
            .addArguments(
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                .build(),
            options);
  }

  @AfterEach
  void stopBrowser() {
    browser.quit();
  }

  private String text(String id) {
    return (String)
        browser.executeScript("return document.getElementById(arguments[0]).innerText", id);
  }

  private void await(String id, String expected) throws IOException {
    LocalCluster.await(
        expected,
        () -> {
          Interrupts.sleep(Duration.ofMillis(200));
          return text(id).contains(expected);
        });
  }

  private void photograph(String name, int width, int height) throws IOException {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
        .isLessThanOrEqualTo(width);
    Files.write(
        java.nio.file.Path.of("target", name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
  }

  @Test
  void pageFollowsAnIncidentByItself() throws IOException {
    TestFile read = SmallFiles.writeTwoGroups(cluster, "/a/sales/2025-12.parquet");
    TestFile unread = SmallFiles.writeTwoGroups(cluster, "/a/logs/2024-03.orc");
    try (GuardProcess guard = new GuardProcess(cluster, "--scrub-every=10s", "--min-size=1m")) {
      browser.get(guard.page.toString());
      guard.awaitStatus("/sealing/sealedFiles", "2");
      await("verdict", "Your data is safe");
      assertThat(text("tolerance")).containsPattern("2 blocks\\s+2 files");

      SmallFiles.rot(read, 1);
      read.assertReadsRight();
      SmallFiles.rot(unread, 4);
      await("healed", read.name());
      await("healed", unread.name());
      await("nodes", unread.blocks(4).get(0).node().getXferAddr());
      await("scrub", "The last pass ended");
      await("verdict", "Your data is safe");
      assertThat(text("savings")).containsPattern("where they lie\\s+[0-9.]+ MiB");
      photograph("page-wide", 1000, 1120);

      TestFile lost = SmallFiles.write(cluster, MARKUP);
      cluster.delete(lost.path(), lost.blocks(0, 1, 2));
      await("verdict", "Some data cannot be read");
      assertThat(text("needs-person")).contains(MARKUP, "Restore it");
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      photograph("page-narrow", 360, 1400);

      guard.jvm.killAfter(Duration.ZERO);
      await("verdict", "The guard does not answer");
    }
  }
}
