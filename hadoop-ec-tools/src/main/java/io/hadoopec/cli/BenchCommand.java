package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.Codec;
import io.hadoopec.internal.entry.RegisteredCodec;
import io.hadoopec.internal.kernel.Diagnosis;
import io.hadoopec.internal.kernel.KernelUnavailableException;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.XORRawErasureCoderFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "bench",
    description = "Measure this machine's coding speed on one thread, beside Hadoop's Java coders.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BenchCommand implements Callable<Integer> {
  private static final int ROUNDS = 11;

  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "POLICY", description = "Ready-made policies. Default: all of them.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON.")
  private boolean isJson;

  private record Subject(Codec codec, ErasureCodingPolicy policy) {
    Workload workload(RawErasureCoderFactory factory) {
      return new Workload(
          factory,
          policy.getNumDataUnits(),
          policy.getNumParityUnits(),
          policy.getCellSize(),
          false);
    }

    /** What the cluster would use for this shape without hadoop-ec and without native code. */
    RawErasureCoderFactory peer() {
      return codec.getCodecName().equals("xor")
          ? new XORRawErasureCoderFactory()
          : new RSRawErasureCoderFactory();
    }
  }

  @Override
  public Integer call() throws IOException {
    Map<String, Subject> subjects = subjects();
    PrintWriter out = spec.commandLine().getOut();
    if (!isJson) {
      out.printf(
          Locale.ROOT,
          "%-26s %11s %9s %11s %9s%n",
          "Policy",
          "Encode GB/s",
          "x Hadoop",
          "Decode GB/s",
          "x Hadoop");
    }
    JsonArray results = new JsonArray();
    for (Subject subject : subjects.values()) {
      results.add(measure(subject, out));
    }
    String kernel = Kernels.usage().description();
    JsonArray faster = new JsonArray();
    for (String advice : fasterKernels()) {
      faster.add(advice);
      if (!isJson) {
        out.println(advice);
      }
    }
    JsonObject json = new JsonObject();
    json.addProperty("jdk", Runtime.version().toString());
    json.addProperty("kernel", kernel);
    json.add("results", results);
    json.add("faster", faster);
    out.println(isJson ? json.toString() : "JDK " + Runtime.version() + ". Kernel: " + kernel);
    return HadoopEc.WELL;
  }

  private static List<String> fasterKernels() {
    Diagnosis diagnosis = Diagnosis.ofThisJvm();
    List<String> advice = new ArrayList<>();
    KernelUnavailableException noVector = diagnosis.noVector();
    if (noVector != null) {
      advice.add("The vector kernel would be faster, but " + noVector.getMessage());
    }
    KernelUnavailableException noAccelerator = diagnosis.noAccelerator();
    if (noAccelerator != null) {
      advice.add("The native kernel would be faster, but " + noAccelerator.getMessage());
    }
    return advice;
  }

  private Map<String, Subject> subjects() {
    Map<String, Subject> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (RawErasureCoderFactory factory : ServiceLoader.load(RawErasureCoderFactory.class)) {
      if (RegisteredCodec.behind(factory) instanceof Codec codec) {
        codec.policies().forEach(policy -> all.put(policy.getName(), new Subject(codec, policy)));
      }
    }
    Map<String, Subject> named = new LinkedHashMap<>();
    for (String name : names) {
      Subject subject = all.get(name);
      if (subject == null) {
        throw new ParameterException(
            spec.commandLine(),
            Text.printable(name)
                + " is not a ready-made policy. Choose from "
                + String.join(", ", all.keySet())
                + ".");
      }
      named.put(subject.policy().getName(), subject);
    }
    return named.isEmpty() ? all : named;
  }

  private JsonObject measure(Subject subject, PrintWriter out) throws IOException {
    Workload ours = subject.workload(subject.codec());
    Workload hadoop = subject.workload(subject.peer());
    List<Speed> speeds =
        Turns.measure(List.of(ours::encode, hadoop::encode, ours::decode, hadoop::decode), ROUNDS);
    ours.verify();
    double encode = speeds.get(0).median();
    double encodeRatio = speeds.get(0).ratioTo(speeds.get(1));
    double decode = speeds.get(2).median();
    double decodeRatio = speeds.get(2).ratioTo(speeds.get(3));
    String name = subject.policy().getName();
    if (!isJson) {
      out.printf(
          Locale.ROOT,
          "%-26s %11.1f %9.1f %11.1f %9.1f%n",
          name,
          encode,
          encodeRatio,
          decode,
          decodeRatio);
    }
    JsonObject json = new JsonObject();
    json.addProperty("policy", name);
    json.addProperty("encodeGbPerSecond", encode);
    json.addProperty("encodeTimesHadoop", encodeRatio);
    json.addProperty("decodeGbPerSecond", decode);
    json.addProperty("decodeTimesHadoop", decodeRatio);
    return json;
  }
}
