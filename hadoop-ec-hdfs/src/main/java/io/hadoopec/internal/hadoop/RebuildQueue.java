package io.hadoopec.internal.hadoop;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.erasurecode.ErasureCodingWorker;

/**
 * The way into a DataNode's rebuilds, for which Hadoop has no hook. It stands in for the worker's
 * thread pool, looks at each task, and hands that or a substitute on to the real pool.
 */
public final class RebuildQueue {
  private static final String PACKAGE = "org.apache.hadoop.hdfs.server.datanode.erasurecode.";

  /** Every field that is read, with its type, so that another Hadoop is refused at the start. */
  private static final String FIELDS =
      """
      ErasureCodingWorker stripedReconstructionPool ThreadPoolExecutor
      StripedReconstructor ecPolicy ErasureCodingPolicy
      StripedReconstructor blockGroup ExtendedBlock
      StripedReconstructor stripedReader StripedReader
      StripedBlockReconstructor stripedWriter StripedWriter
      StripedReader liveIndices byte[]
      StripedReader sources DatanodeInfo[]
      StripedReader xmits int
      StripedWriter targets DatanodeInfo[]
      StripedWriter targetIndices short[]
      StripedWriter targetStorageTypes StorageType[]
      StripedWriter targetStorageIds String[]
      """;

  /** A node that has this block of the group. */
  public record Source(int block, DatanodeInfo node) {}

  /** Where this block of the group is to go. */
  public record Target(int block, DatanodeInfo node, StorageType storageType, String storageId) {}

  /**
   * What the NameNode asked for.
   *
   * @param transfers what Hadoop has added to the DataNode's count of transfers for this task
   */
  public record Task(
      ExtendedBlock group,
      ErasureCodingPolicy policy,
      List<Source> sources,
      List<Target> targets,
      int transfers) {}

  private final Map<String, Field> fields = new HashMap<>();
  private final ErasureCodingWorker worker;

  /** Changes nothing yet. */
  public RebuildQueue(ErasureCodingWorker worker) throws ReflectiveOperationException {
    this.worker = worker;
    for (String line : FIELDS.lines().toList()) {
      String[] words = line.split(" ", -1);
      Field field =
          Class.forName(PACKAGE + words[0], false, worker.getClass().getClassLoader())
              .getDeclaredField(words[1]);
      if (!field.getType().getSimpleName().equals(words[2])) {
        throw new NoSuchFieldException(field + " is not of the type " + words[2]);
      }
      field.setAccessible(true);
      fields.put(words[1], field);
    }
  }

  /** From now on, runs what {@code substitute} gives for a task, or else Hadoop's own rebuild. */
  public void intercept(Function<Task, Optional<Runnable>> substitute)
      throws IllegalAccessException {
    ThreadPoolExecutor pool = (ThreadPoolExecutor) get(worker, "stripedReconstructionPool");
    field("stripedReconstructionPool")
        .set(
            worker,
            new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>()) {
              @Override
              public Future<?> submit(Runnable stock) {
                return pool.submit(substitute.apply(describe(stock)).orElse(stock));
              }

              @Override
              public void execute(Runnable other) {
                pool.execute(other);
              }

              @Override
              public void shutdown() {
                pool.shutdown();
              }
            });
  }

  private Task describe(Runnable stock) {
    Object reader = get(stock, "stripedReader");
    byte[] blocks = (byte[]) get(reader, "liveIndices");
    DatanodeInfo[] nodes = (DatanodeInfo[]) get(reader, "sources");
    List<Source> sources = new ArrayList<>();
    for (int i = 0; i < blocks.length; i++) {
      sources.add(new Source(blocks[i], nodes[i]));
    }
    return new Task(
        (ExtendedBlock) get(stock, "blockGroup"),
        (ErasureCodingPolicy) get(stock, "ecPolicy"),
        sources,
        targets(get(stock, "stripedWriter")),
        Math.max(1, (int) ((Integer) get(reader, "xmits") * worker.getXmitWeight())));
  }

  /** Blocks come in rising order. Targets beyond the lost blocks are left at 0, and get nothing. */
  private List<Target> targets(Object writer) {
    short[] blocks = (short[]) get(writer, "targetIndices");
    DatanodeInfo[] nodes = (DatanodeInfo[]) get(writer, "targets");
    StorageType[] types = (StorageType[]) get(writer, "targetStorageTypes");
    String[] ids = (String[]) get(writer, "targetStorageIds");
    List<Target> targets = new ArrayList<>();
    for (int i = 0; i < blocks.length && (i == 0 || blocks[i] > blocks[i - 1]); i++) {
      targets.add(new Target(blocks[i], nodes[i], types[i], ids[i]));
    }
    return targets;
  }

  private Object get(Object owner, String name) {
    try {
      return field(name).get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot read " + field(name), e);
    }
  }

  private Field field(String name) {
    return requireNonNull(fields.get(name));
  }
}
