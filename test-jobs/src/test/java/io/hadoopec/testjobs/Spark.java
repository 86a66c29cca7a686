package io.hadoopec.testjobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A Spark driver and one executor, each in a JVM of its own, from a Spark home that is set up as
 * docs/jobs.md says. Their only Hadoop is Spark's shaded client.
 */
final class Spark implements AutoCloseable {
  private static final Path LOG = Path.of("target/spark.log").toAbsolutePath();

  private final Path home;
  private final Process driver;
  private final Writer statements;
  private final BufferedReader rows;

  Spark(Hdfs hdfs) throws IOException {
    home = hdfs.scratch.resolve("spark");
    install();
    Files.deleteIfExists(LOG);
    driver = start(driverCommand(hdfs));
    statements = driver.outputWriter(UTF_8);
    rows = driver.inputReader(UTF_8);
  }

  private void install() throws IOException {
    List<String> jars =
        new ArrayList<>(
            List.of(
                Files.readString(Path.of("spark/target/libraries.txt")).split(File.pathSeparator)));
    assertThat(jars)
        .anyMatch(jar -> jar.contains("hadoop-client-api"))
        .noneMatch(jar -> jar.contains("hadoop-common") || jar.contains("hadoop-hdfs"));
    jars.addAll(List.of("../hadoop-ec-dist/target/hadoop-ec.jar", "target/test-jobs.jar"));
    Path directory = Files.createDirectories(home.resolve("jars"));
    for (String jar : jars) {
      Path file = Path.of(jar).toAbsolutePath();
      Files.createSymbolicLink(directory.resolve(file.getFileName()), file);
    }
    Path conf = Files.createDirectories(home.resolve("hadoop-conf"));
    Files.copy(Hdfs.CONF.resolve("core-site.xml"), conf.resolve("core-site.xml"));
  }

  /** Asks Spark's launcher, as {@code spark-submit} does. That is what adds the vector module. */
  private List<String> driverCommand(Hdfs hdfs) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", home.resolve("jars") + "/*", "org.apache.spark.launcher.Main"));
    command.add("org.apache.spark.deploy.SparkSubmit");
    Map.of(
            "spark.master", "local-cluster[1,2,1024]",
            "spark.ui.enabled", "false",
            "spark.hadoop.fs.defaultFS", hdfs.fs.getUri().toString(),
            "spark.sql.shuffle.partitions", "1",
            "spark.sql.adaptive.enabled", "false",
            "spark.task.maxFailures", "1",
            "spark.network.timeout", "600s",
            "spark.driver.extraJavaOptions", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1",
            "spark.executor.extraJavaOptions", "-XX:+UseSerialGC")
        .forEach((name, value) -> command.addAll(List.of("--conf", name + "=" + value)));
    command.addAll(List.of("--class", "io.hadoopec.testspark.SqlShell"));
    command.add(Path.of("spark/target/test-spark.jar").toAbsolutePath().toString());
    String printed = new String(start(command).getInputStream().readAllBytes(), UTF_8);
    assertThat(printed).as("see %s", LOG).contains("\0\n");
    return List.of(printed.substring(printed.indexOf("\0\n") + 2).split("\0"));
  }

  private Process start(List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(home.toFile())
            .redirectError(ProcessBuilder.Redirect.appendTo(LOG.toFile()));
    builder
        .environment()
        .putAll(
            Map.of(
                "JAVA_HOME", System.getProperty("java.home"),
                "SPARK_HOME", home.toString(),
                "SPARK_SCALA_VERSION", "2.13",
                "SPARK_LOCAL_IP", "127.0.0.1",
                "SPARK_LOCAL_HOSTNAME", "localhost",
                "SPARK_LOCAL_DIRS", home.resolve("local").toString(),
                "HADOOP_CONF_DIR", home.resolve("hadoop-conf").toString()));
    return builder.start();
  }

  /** Returns the rows, with a space between the columns. */
  List<String> sql(String statement) throws IOException {
    statements.write(statement.replace('\n', ' ') + "\n");
    statements.flush();
    List<String> result = new ArrayList<>();
    for (String row = rows.readLine(); !"end".equals(row); row = rows.readLine()) {
      assertThat(row).as("Spark ended at %s. See %s", statement, LOG).isNotNull();
      result.add(row);
    }
    return result;
  }

  @Override
  public void close() throws IOException, InterruptedException {
    List<ProcessHandle> executors = driver.descendants().toList();
    try {
      statements.close();
      driver.waitFor(1, TimeUnit.MINUTES);
    } finally {
      driver.destroyForcibly();
      executors.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
