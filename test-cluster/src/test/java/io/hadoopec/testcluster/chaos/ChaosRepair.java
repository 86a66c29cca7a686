package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;

/** Heals the files of the chaos test, and judges what the scrubber says of them. */
final class ChaosRepair {
  private static final int THREADS = 6;

  private final ChaosModel model;
  private final HdfsCluster site;

  ChaosRepair(ChaosModel model, HdfsCluster site) {
    this.model = model;
    this.site = site;
  }

  /** Only looks, until the guard has healed these files. It leaves out those of snapshots. */
  void awaitGuard(Predicate<ChaosFile> chosen) throws IOException {
    untilHealthy(chosen.and(model::isLive), false);
  }

  /** Repairs these files until a scrub finds nothing in them. */
  void untilHealthy(Predicate<ChaosFile> chosen) throws IOException {
    untilHealthy(chosen, true);
  }

  private void untilHealthy(Predicate<ChaosFile> chosen, boolean repairs) throws IOException {
    Map<ChaosFile, String> pathOf = new LinkedHashMap<>();
    // Live paths sort last, and so win: only a live file can be sealed again.
    model.paths().forEach(path -> pathOf.put(model.files.get(path), path));
    Map<String, Object> open = new ConcurrentHashMap<>();
    pathOf.keySet().stream().filter(chosen).forEach(file -> open.put(pathOf.get(file), file));
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      LocalCluster.await(
          "healthy files",
          () -> {
            List.copyOf(open.keySet()).stream()
                .map(
                    path -> CompletableFuture.runAsync(() -> tryOnce(path, open, repairs), threads))
                .toList()
                .forEach(CompletableFuture::join);
            Interrupts.sleep(Duration.ofMillis(repairs || open.isEmpty() ? 0 : 300));
            return open.isEmpty();
          });
    } catch (IOException e) {
      open.replaceAll((path, said) -> model.files.get(path) + ": " + said);
      throw new AssertionError("These do not heal: " + open, e);
    } finally {
      threads.shutdownNow();
    }
  }

  private void tryOnce(String path, Map<String, Object> open, boolean repairs) {
    Result result = scrub(path, repairs);
    ChaosFile file = model.files.get(path);
    boolean staysWithoutSeal =
        !ChaosModel.isLive(path)
            && file.wasSealEverDamaged
            && result.state() == Result.State.DAMAGED
            && Set.of(Finding.Kind.BAD_SEAL, Finding.Kind.MAINTENANCE).containsAll(kinds(result));
    if (result.state() == Result.State.HEALTHY || staysWithoutSeal) {
      open.remove(path);
    } else {
      String said = result.state() + " " + result.note() + " " + result.findings().list();
      if (!said.equals(open.put(path, said))) {
        model.event((repairs ? "repairs" : "scrubs") + " that found damage", path + " " + said);
      }
    }
  }

  void repair(String path) {
    scrub(path, true);
  }

  /** Nothing here forges a checksum, so blocks that disagree are a coder's doing. */
  private Result scrub(String path, boolean repairs) {
    ChaosFile file = model.files.get(path);
    Result result;
    try {
      result = new Scrubber(repairs).apply(site, StripedFile.load(site.client(), path));
    } catch (IOException e) {
      return Result.of(path, Result.State.FAILED, e.toString());
    }
    List<Finding> findings = result.findings().list();
    assertThat(kinds(result))
        .as("%s (%s): %s", path, file, findings)
        .doesNotContain(Finding.Kind.WRONG_PARITY, Finding.Kind.INCONSISTENT);
    if (!file.wasSealEverDamaged) {
      assertThat(findings).as(path).noneMatch(found -> found.cause().equals("it is missing"));
    }
    return result;
  }

  private static List<Finding.Kind> kinds(Result result) {
    return result.findings().list().stream().map(Finding::kind).toList();
  }
}
