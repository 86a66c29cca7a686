package io.hadoopec.testjobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.testcluster.SlowNodes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A query over Parquet beside a slow node. It prints the times of both clients, for the manual. */
@Tag("long")
class SparkSlowNodeIT {
  private static final String TABLE =
      "(SELECT id, sha2(string(id), 512) AS text FROM range(0, 120000, 1, 1))";
  private static final String TOTALS =
      "SELECT count(*), sum(id), bit_xor(xxhash64(id, text)) FROM ";
  private static final String POLICY = "RS-6-3-1024k";
  private static final Path DIRECTORY = new Path("/rs/table");

  @Test
  @Timeout(value = 900, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void resultIsTheSameWithEitherClient() throws Exception {
    try (Hdfs hdfs = new Hdfs(9);
        Spark spark = new Spark(hdfs)) {
      hdfs.fs.mkdirs(DIRECTORY.getParent());
      hdfs.fs.setErasureCodingPolicy(DIRECTORY.getParent(), POLICY);
      List<String> totals = spark.sql(TOTALS + TABLE);
      spark.sql(
          "INSERT OVERWRITE DIRECTORY '%s' USING parquet SELECT * FROM %s"
              .formatted(DIRECTORY, TABLE));
      spark.sql("SET fs.hdfs.impl.disable.cache=true");
      Path file = hdfs.parts(DIRECTORY).get(0);
      assertThat(hdfs.fs.getErasureCodingPolicy(file).getName()).isEqualTo(POLICY);
      hdfs.cluster.awaitReported(file);
      System.out.println("Bytes of Parquet: " + hdfs.fs.getFileStatus(file).getLen());
      query(spark, totals, "Warming up");
      query(spark, totals, "Healthy");
      List<DatanodeInfo> one = List.of(hdfs.cluster.blocks(file).get(1).node());
      try (SlowNodes slow = new SlowNodes(hdfs.cluster, one, Duration.ofSeconds(1))) {
        query(spark, totals, "One node takes 1 s a packet");
      }
    }
  }

  private static void query(Spark spark, List<String> totals, String state) throws IOException {
    for (Class<?> client : List.of(DistributedFileSystem.class, HadoopEcFileSystem.class)) {
      spark.sql("SET fs.hdfs.impl=" + client.getName());
      long start = System.nanoTime();
      assertThat(spark.sql(TOTALS + "parquet.`" + DIRECTORY + "`")).isEqualTo(totals);
      System.out.printf(
          Locale.ROOT,
          "%s, %s: %.1f s%n",
          state,
          client.getSimpleName(),
          (System.nanoTime() - start) / 1e9);
    }
  }
}
