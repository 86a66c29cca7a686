package io.hadoopec.testcluster.commands;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.erasurecode.CodecRegistry;

/** Loads the jar as Spark's {@code --jars} does, and prints a hash of each file, or the error. */
final class ChildLoaderClient {
  private ChildLoaderClient() {}

  /** Takes whether Hadoop has already looked for codecs, the cluster's URI, and the files. */
  public static void main(String[] arguments) throws IOException {
    if (Boolean.parseBoolean(arguments[0])) {
      CodecRegistry.getInstance();
    }
    URL jar = java.nio.file.Path.of("../hadoop-ec-dist/target/hadoop-ec.jar").toUri().toURL();
    Thread.currentThread().setContextClassLoader(new URLClassLoader(new URL[] {jar}));
    Configuration conf = new Configuration();
    conf.addResource(new Path(java.nio.file.Path.of("../conf/core-site.xml").toUri()));
    try (FileSystem fs = FileSystem.get(URI.create(arguments[1]), conf)) {
      for (String file : List.of(arguments).subList(2, arguments.length)) {
        try (InputStream in = fs.open(new Path(file))) {
          System.out.println(file + " has the hash " + Arrays.hashCode(in.readAllBytes()));
        } catch (IOException e) {
          System.out.println(e.getMessage());
        }
      }
    }
  }
}
