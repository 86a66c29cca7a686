package io.hadoopec.testspark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import org.apache.spark.sql.SparkSession;

/** Runs each line of its input as SQL, and prints the rows and then a line {@code end}. */
public final class SqlShell {
  private SqlShell() {}

  public static void main(String[] args) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String sql = in.readLine(); sql != null; sql = in.readLine()) {
        spark.sql(sql).collectAsList().forEach(row -> System.out.println(row.mkString(" ")));
        System.out.println("end");
      }
    }
  }
}
