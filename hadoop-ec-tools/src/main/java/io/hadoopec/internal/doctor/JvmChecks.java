package io.hadoopec.internal.doctor;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.kernel.Diagnosis;
import io.hadoopec.internal.kernel.KernelUnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.apache.hadoop.util.VersionInfo;

/** The JVM that the doctor runs in: its kernel, and the coder that Hadoop picks for each codec. */
public final class JvmChecks {
  private JvmChecks() {}

  public static List<Check> run(Configuration conf) {
    List<Check> checks = new ArrayList<>();
    checks.add(
        Check.ok(
            "jvm",
            "Java "
                + Runtime.version()
                + ", Hadoop "
                + VersionInfo.getVersion()
                + (runsOnJdk23() ? "" : ", which does not run on JDK 23 or later")));
    checkKernel(checks);
    List<String> ours = new ArrayList<>();
    for (String codec : new TreeSet<>(CodecRegistry.getInstance().getCodecNames())) {
      if (Codecs.find(codec).isPresent()) {
        checkCoder(conf, codec, ours, checks);
      }
    }
    checks.add(
        ours.isEmpty()
            ? Check.fault(
                "coders",
                "Hadoop uses none of hadoop-ec's coders",
                "Put hadoop-ec.jar on this JVM's own class path.")
            : Check.ok("coders", "hadoop-ec serves " + String.join(", ", ours)));
    return checks;
  }

  private static void checkKernel(List<Check> checks) {
    Diagnosis diagnosis = Diagnosis.ofThisJvm();
    KernelUnavailableException noVector = diagnosis.noVector();
    checks.add(
        noVector == null
            ? Check.ok("kernel", diagnosis.kernel() + "; self-test passed")
            : Check.fault("kernel", "scalar, because " + noVector.reason, noVector.cure));
    KernelUnavailableException noAccelerator = diagnosis.noAccelerator();
    if (noAccelerator != null) {
      checks.add(
          Check.note(
              "kernel",
              "the native kernel would be faster, but " + noAccelerator.reason,
              noAccelerator.cure));
    }
  }

  /** Since that JDK, finding the current user takes this class. */
  private static boolean runsOnJdk23() {
    return VersionInfo.class.getResource(
            "/org/apache/hadoop/security/authentication/util/SubjectUtil.class")
        != null;
  }

  private static void checkCoder(
      Configuration conf, String codec, List<String> ours, List<Check> checks) {
    String setting = CodecUtil.IO_ERASURECODE_CODEC + codec + ".rawcoders";
    String fix =
        "Name " + codec + "_hadoopec in " + setting + ", before any Java coder of Hadoop's.";
    try {
      RawErasureEncoder coder = CodecUtil.createRawEncoder(conf, codec, smallest(codec));
      coder.release();
      String name = coder.getClass().getSimpleName();
      if (coder.getClass().getName().startsWith("io.hadoopec.")) {
        ours.add(codec);
      } else if (name.startsWith("Native")) {
        checks.add(Check.ok("coders", "native ISA-L serves " + codec));
      } else {
        checks.add(Check.note("coders", "Hadoop's slow " + name + " serves " + codec, fix));
      }
    } catch (RuntimeException e) {
      checks.add(Check.fault("coders", "no coder serves " + codec + ": " + e.getMessage(), fix));
    }
  }

  /** Any shape that the codec takes shows which coder serves it. */
  private static ErasureCoderOptions smallest(String codec) {
    for (int m = 1; ; m++) {
      try {
        Codecs.get(codec).policy(2, m, 1024);
        return new ErasureCoderOptions(2, m);
      } catch (IllegalArgumentException outOfRange) {
        if (m == 3) {
          throw outOfRange;
        }
      }
    }
  }
}
