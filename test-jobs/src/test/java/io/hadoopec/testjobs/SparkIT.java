package io.hadoopec.testjobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Spark SQL over Parquet. */
@Tag("long")
class SparkIT {
  /** Two files, each of more than a stripe. */
  private static final String TABLE =
      "(SELECT id, sha2(string(id), 512) AS text FROM range(0, 8000, 1, 2))";

  private static final String TOTALS = "count(*), sum(id), bit_xor(xxhash64(id, text))";

  @Test
  @Timeout(value = 900, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void resultsAreTheSameOnEveryKindWhenHealthyAndWhenDamaged() throws Exception {
    try (Hdfs hdfs = new Hdfs(Damage.DATA_NODES);
        Spark spark = new Spark(hdfs)) {
      String totals = spark.sql("SELECT " + TOTALS + " FROM " + TABLE).get(0);
      assertThat(totals).startsWith("8000 31996000 ");
      writeEveryKind(hdfs, spark, "table");
      Damage damage = new Damage(hdfs);
      String archive = damage.archive("table");
      assertTotals(spark, totals, "table", archive);

      damage.flipScatteredSectors("table");
      assertTotals(spark, totals, "table", archive);
      damage.flipScatteredSectors("table");

      String probe = "SELECT reflect('%s', 'vectorBytesOfWrite', '%s') FROM range(0, 1, 1, 1)";
      Path rs = hdfs.fs.makeQualified(Kind.RS.directory());
      assertThat(spark.sql(probe.formatted(VectorProbe.class.getName(), rs)))
          .containsExactly(Integer.toString(VectorProbe.BYTES));

      damage.loseNodesAndSectors("table");
      assertTotals(spark, totals, "table", archive);
      writeEveryKind(hdfs, spark, "late");
      assertTotals(spark, totals, "late", archive);
      damage.assertBeyondHadoopsReader("table");
    }
  }

  private static void writeEveryKind(Hdfs hdfs, Spark spark, String name) throws IOException {
    for (Kind kind : Kind.values()) {
      spark.sql(
          "INSERT OVERWRITE DIRECTORY '%s' USING parquet SELECT * FROM %s"
              .formatted(kind.path(name), TABLE));
      for (Path part : hdfs.parts(kind.path(name))) {
        hdfs.assertStoredAs(kind, part);
      }
    }
  }

  /** One query reads the archive and every kind. */
  private static void assertTotals(Spark spark, String totals, String name, String archive)
      throws IOException {
    List<String> expected = new ArrayList<>(List.of("ARCHIVE " + totals));
    Stream.of(Kind.values()).forEach(kind -> expected.add(kind + " " + totals));
    String query =
        """
        SELECT regexp_extract(file, '/data/([^/]+)/', 1), %s
        FROM (SELECT _metadata.file_path AS file, * FROM parquet.`/data/*/%s`
          UNION ALL SELECT _metadata.file_path, * FROM parquet.`%s`)
        GROUP BY 1
        """;
    assertThat(spark.sql(query.formatted(TOTALS, name, archive)))
        .containsExactlyInAnyOrderElementsOf(expected);
  }
}
