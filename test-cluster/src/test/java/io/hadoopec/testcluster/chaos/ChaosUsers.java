package io.hadoopec.testcluster.chaos;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.Policies;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** What users do to the files of the chaos test. */
final class ChaosUsers {
  private static final int CELL = 16 << 10;
  private static final int BLOCK = 128 << 10;
  private static final int FEWEST_FILES = 9;
  private static final int MOST_FILES = 14;

  private final ChaosModel model;
  private final HdfsCluster site;
  private final DistributedFileSystem fs;
  private final Random random;
  private final List<ErasureCodingPolicy> policies = new ArrayList<>();
  private final Deque<String> snapshots = new ArrayDeque<>();
  private int names;

  /** Writes one file of each codec, in the shape of its ready-made policy, with small cells. */
  ChaosUsers(ChaosModel model, HdfsCluster site, Random random) throws IOException {
    this.model = model;
    this.site = site;
    this.random = random;
    fs = site.fs();
    fs.mkdirs(new Path(ChaosModel.ROOT, "a"));
    fs.mkdirs(new Path(ChaosModel.ROOT, "b"));
    fs.allowSnapshot(new Path(ChaosModel.ROOT));
    for (ErasureCodingPolicy policy : Policies.all(CELL)) {
      LocalCluster.enable(fs, policy);
      policies.add(policy);
      write(newPath(), policy);
    }
  }

  private String newPath() {
    return ChaosModel.ROOT + (random.nextBoolean() ? "/a/" : "/b/") + names++;
  }

  /** The codecs that can be sealed get more than their share. */
  ErasureCodingPolicy anyPolicy() {
    return ChaosModel.any(
        random.nextInt(3) == 0 ? policies.stream().filter(SealSpec::canSeal).toList() : policies,
        random);
  }

  void write() throws IOException {
    List<String> live = model.livePaths();
    boolean overwrites = live.size() >= MOST_FILES || random.nextInt(4) == 0;
    write(overwrites ? ChaosModel.any(live, random) : newPath(), anyPolicy());
  }

  private void write(String path, ErasureCodingPolicy policy) throws IOException {
    int most = random.nextInt(5) == 0 ? 2 * CELL : policy.getNumDataUnits() * BLOCK * 3 / 2;
    model.files.remove(path);
    try {
      ChaosFile file = create(path, policy, random.nextInt(most));
      model.files.put(path, file);
      model.event("writes", path + " " + file);
    } catch (IOException e) {
      if (model.lostNodes.get() <= policy.getNumParityUnits()) {
        throw e;
      }
      fs.delete(new Path(path), false);
      model.event("writes refused: past tolerance", path);
    }
  }

  /** Moves a file in from elsewhere, if there is room for one more. */
  void adopt(Path from, ChaosFile file) throws IOException {
    if (model.livePaths().size() < MOST_FILES + 2) {
      String path = newPath();
      fs.rename(from, new Path(path));
      model.files.put(path, file);
    }
  }

  /** Leaves the model alone. */
  ChaosFile create(String path, ErasureCodingPolicy policy, int length) throws IOException {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    try (OutputStream out =
        fs.createFile(new Path(path)).ecPolicyName(policy.getName()).blockSize(BLOCK).build()) {
      out.write(bytes);
    }
    return new ChaosFile(policy, bytes);
  }

  /** The NameNode fails to delete a striped file that was renamed while a snapshot held it. */
  void rename() throws IOException {
    if (model.livePaths().stream().map(model.files::get).allMatch(model::isInSnapshot)) {
      write();
    }
    List<String> free =
        model.livePaths().stream()
            .filter(path -> !model.isInSnapshot(model.files.get(path)))
            .toList();
    if (!free.isEmpty()) {
      rename(ChaosModel.any(free, random));
    }
  }

  private void rename(String from) throws IOException {
    String to = newPath();
    ChaosFile file = model.files.remove(from);
    fs.rename(new Path(from), new Path(to));
    model.files.put(to, file);
    model.event("renames", from + " to " + to);
  }

  void delete() throws IOException {
    if (model.livePaths().size() > FEWEST_FILES) {
      String path = ChaosModel.any(model.livePaths(), random);
      model.files.remove(path);
      fs.delete(new Path(path), false);
      model.event("deletes", path);
    }
  }

  void snapshot() throws IOException {
    String name = "s" + names++;
    fs.createSnapshot(new Path(ChaosModel.ROOT), name);
    snapshots.add(name);
    for (String path : model.livePaths()) {
      String frozen = ChaosModel.SNAPSHOTS + name + path.substring(ChaosModel.ROOT.length());
      model.files.put(frozen, model.files.get(path));
    }
    keepSnapshots(2);
    model.event("snapshots", name);
  }

  void keepSnapshots(int count) throws IOException {
    while (snapshots.size() > count) {
      String oldest = snapshots.remove();
      model.files.keySet().removeIf(path -> path.startsWith(ChaosModel.SNAPSHOTS + oldest + "/"));
      fs.deleteSnapshot(new Path(ChaosModel.ROOT), oldest);
    }
  }

  /** Amid the damage, sealing may be refused. */
  void sealAny() {
    String path = ChaosModel.any(model.livePaths(), random);
    try {
      model.event("seals", path + " " + seal(path).state());
    } catch (IOException e) {
      model.event("seals refused", path + " " + e);
    }
  }

  Result seal(String path) throws IOException {
    ChaosFile file = model.files.get(path);
    Result result = new Sealer(null).apply(site, StripedFile.load(site.client(), path));
    boolean isSealed =
        result.state() == Result.State.SEALED || result.state() == Result.State.ALREADY_SEALED;
    // A snapshot that is older than the seal loses it with the live file.
    file.hasSeal |= isSealed && !file.isSealDamaged && !model.isInSnapshot(file);
    return result;
  }
}
