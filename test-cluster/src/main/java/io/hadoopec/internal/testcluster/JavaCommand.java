package io.hadoopec.internal.testcluster;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.util.RunJar;

/** How to start another JVM: with this one's class path, the vector module, and 256 MiB of heap. */
public final class JavaCommand {
  public static final String OUR_JAR = "hadoop-ec\\.jar";

  private final List<String> words = new ArrayList<>();
  private final List<String> classPath =
      new ArrayList<>(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));

  public JavaCommand() {
    this(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    with("--add-modules=jdk.incubator.vector");
  }

  /** With another JDK's {@code java}, and without the vector module. */
  public JavaCommand(String java) {
    with(java, "-Xmx256m");
  }

  public JavaCommand with(String... flags) {
    words.addAll(List.of(flags));
    return this;
  }

  /** Puts a directory of site files on the class path, as Hadoop's scripts do. */
  public JavaCommand withSettings(Path directory) {
    classPath.add(0, directory.toString());
    return this;
  }

  /** Leaves out the jars whose names match. */
  public JavaCommand without(String jars) {
    classPath.removeIf(entry -> matches(entry, jars));
    return this;
  }

  /** Its disk is full as soon as a file has this size, and it says so in English. */
  public JavaCommand withFilesOfAtMost(int kib) {
    words.addAll(0, List.of("bash", "-c", "ulimit -S -f $0 && LC_ALL=C exec \"$@\"", "" + kib));
    return this;
  }

  /** Starts the command line as {@code hadoop jar} does. */
  public Jvm hadoopEc(URI fileSystem, String... arguments) throws IOException {
    String jar =
        classPath.stream().filter(entry -> matches(entry, OUR_JAR)).findFirst().orElseThrow();
    Stream<String> first = Stream.of(jar, "-fs", fileSystem.toString());
    return without(OUR_JAR)
        .start(RunJar.class, Stream.concat(first, Stream.of(arguments)).toArray(String[]::new));
  }

  public Jvm start(Class<?> main, String... arguments) throws IOException {
    return new Jvm(process(main, arguments));
  }

  public ProcessBuilder process(Class<?> main, String... arguments) {
    List<String> command = new ArrayList<>(words);
    command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath), main.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }

  private static boolean matches(String entry, String jars) {
    return new File(entry).getName().matches(jars);
  }
}
