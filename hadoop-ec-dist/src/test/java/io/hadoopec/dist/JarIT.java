package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;

/** The jar as it is shipped. */
class JarIT {
  private static final Path JAR = Path.of("target", "hadoop-ec.jar");

  @Test
  void holdsOurClassesAndNobodyElses() throws IOException {
    try (JarFile jar = new JarFile(JAR.toFile())) {
      List<String> names = jar.stream().map(JarEntry::getName).toList();
      assertThat(names)
          .contains("io/hadoopec/internal/kernel/VectorLoops.class", "META-INF/LICENSE");
      assertThat(names)
          .filteredOn(name -> name.endsWith(".class"))
          .allMatch(name -> name.startsWith("io/hadoopec/"))
          .noneMatch(name -> name.contains("LoopGenerator"));
    }
  }

  /**
   * The jar is in a child of Hadoop's loader, as in Spark, and there are no HDFS classes at all.
   */
  @Test
  void codecsRegisterAndEncodeFromChildLoaderWithHadoopCommonAlone() throws Exception {
    // This test's own registry must not start under the child loader.
    CodecRegistry.getInstance();
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader hadoop =
            new URLClassLoader(hadoopCommon(), ClassLoader.getPlatformClassLoader());
        URLClassLoader child = new URLClassLoader(new URL[] {JAR.toUri().toURL()}, hadoop)) {
      Thread.currentThread().setContextClassLoader(child);
      Class<?> options = hadoop.loadClass(ErasureCoderOptions.class.getName());
      Class<?> conf = hadoop.loadClass(Configuration.class.getName());
      Object site = conf.getConstructor().newInstance();
      for (Shape shape : Shape.everyCodec().toList()) {
        String name = shape.codecName();
        conf.getMethod("set", String.class, String.class)
            .invoke(site, "io.erasurecode.codec." + name + ".rawcoders", name + "_hadoopec");
        Object encoder =
            hadoop
                .loadClass(CodecUtil.class.getName())
                .getMethod("createRawEncoder", conf, String.class, options)
                .invoke(
                    null,
                    site,
                    name,
                    options.getConstructor(int.class, int.class).newInstance(shape.k(), shape.m()));
        assertThat(encoder.getClass().getClassLoader()).isSameAs(child);

        Stripe stripe = shape.stripe(5000);
        byte[][] parity = new byte[shape.m()][5000];
        hadoop
            .loadClass(RawErasureEncoder.class.getName())
            .getMethod("encode", byte[][].class, byte[][].class)
            .invoke(encoder, stripe.data(), parity);
        assertThat(parity).isEqualTo(stripe.parity());
      }
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  private static URL[] hadoopCommon() throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      if (!new File(entry).getName().matches("hadoop-ec.*|hadoop-hdfs.*|.*classes")) {
        urls.add(new File(entry).toURI().toURL());
      }
    }
    return urls.toArray(URL[]::new);
  }
}
