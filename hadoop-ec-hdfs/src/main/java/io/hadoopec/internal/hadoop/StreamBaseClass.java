package io.hadoopec.internal.hadoop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import org.apache.hadoop.hdfs.DFSStripedInputStream;

/**
 * Puts the base classes of our streams into Hadoop's class loader. The jar has them as resources,
 * because a loader of the jar's own, as in Spark, would put them in another package.
 */
public final class StreamBaseClass {
  private StreamBaseClass() {}

  /** Must come before the first use of a subclass. */
  public static void define() {
    define("org.apache.hadoop.hdfs.ExtensibleStripedStream", "stream-base.bin");
    define("org.apache.hadoop.hdfs.ExtensibleInputStream", "replicated-stream-base.bin");
    define("org.apache.hadoop.hdfs.ExtensibleStripedOutputStream", "output-stream-base.bin");
  }

  @SuppressWarnings("LockOnNonEnclosingClassLiteral") // Another copy of the jar may do the same.
  private static void define(String name, String resource) {
    synchronized (DFSStripedInputStream.class) {
      try {
        Class.forName(name, false, DFSStripedInputStream.class.getClassLoader());
      } catch (ClassNotFoundException notYet) {
        defineFrom(resource);
      }
    }
  }

  private static void defineFrom(String resource) {
    try (InputStream in = StreamBaseClass.class.getResourceAsStream(resource)) {
      MethodHandles.privateLookupIn(DFSStripedInputStream.class, MethodHandles.lookup())
          .defineClass(requireNonNull(in, "The jar lacks " + resource).readAllBytes());
    } catch (IOException | IllegalAccessException e) {
      throw Internals.unknownHadoop(e);
    }
  }
}
