package io.hadoopec.internal.doctor;

import io.hadoopec.internal.codec.ShapeRange;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.apache.hadoop.util.XMLUtils;
import org.w3c.dom.Document;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * A file for {@code hdfs ec -addPolicies}. Hadoop's loader decides what it means. That names few
 * causes, so the usual slips are looked for first, and what it ignores afterwards.
 */
public final class PolicyFile {
  static final String TOPIC = "file";
  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_FAULTS = 50;

  /** Thrice what the 64 policies take that HDFS has room for. It bounds the depth as well. */
  private static final int MAX_ELEMENTS = 2000;

  private static final String MAX_CELL_SIZE = "dfs.namenode.ec.policies.max.cellsize";
  private static final int DEFAULT_MAX_CELL_SIZE = 4 << 20;
  private static final String USER_DEFINED = "dfs.namenode.ec.userdefined.policy.allowed";

  private PolicyFile() {}

  /** {@code known} are the cluster's policies, or none if there is no cluster. */
  public static List<Check> check(Path file, List<ErasureCodingPolicy> known, Configuration conf)
      throws IOException {
    if (!Files.exists(file)) {
      throw new IOException(file + " does not exist. The policy file is a local one.");
    } else if (!Files.isRegularFile(file) || Files.size(file) > MAX_BYTES) {
      throw new IOException(file + " is not a file of at most 1 MiB.");
    }
    List<ErasureCodingPolicy> policies;
    PolicyXml xml;
    try {
      xml = new PolicyXml(parse(file).getDocumentElement());
      if (xml.root().getElementsByTagName("*").item(MAX_ELEMENTS) != null) {
        return List.of(
            Check.fault(
                TOPIC,
                "it has more than " + MAX_ELEMENTS + " elements",
                "HDFS has room for 64 policies. Keep those that you need."));
      }
      List<Check> slips = PolicySlips.of(xml);
      if (!slips.isEmpty()) {
        return slips.stream().distinct().limit(MAX_FAULTS).toList();
      }
      policies = new ECPolicyLoader().loadPolicy(file.toAbsolutePath().toString());
    } catch (SAXException e) {
      String where = e instanceof SAXParseException at ? " at line " + at.getLineNumber() : "";
      return List.of(
          Check.fault(
              TOPIC,
              "it is not XML" + where + ": " + e.getMessage(),
              "Correct it, and save it in the encoding that its first line names, with nothing before that line."));
    } catch (RuntimeException e) {
      return List.of(
          Check.fault(
              TOPIC,
              "Hadoop refuses it: " + PolicyXml.shortened(Errors.message(e)),
              "Compare it with conf/ec-policies.xml."));
    }
    List<Check> checks = new ArrayList<>(check(policies, known, conf));
    if (policies.size() < xml.policies().size()) {
      checks.add(
          Check.note(
              TOPIC,
              "Hadoop ignores a <policy> that repeats an earlier one",
              "Take it out, or give it another <cellsize>."));
    }
    IgnoredParts.of(xml).stream()
        .distinct()
        .sorted(Comparator.comparing(Check::level).reversed())
        .limit(MAX_FAULTS)
        .forEach(checks::add);
    return checks;
  }

  private static List<Check> check(
      List<ErasureCodingPolicy> policies, List<ErasureCodingPolicy> known, Configuration conf) {
    Map<String, ErasureCodingPolicy> names = new HashMap<>();
    SystemErasureCodingPolicies.getPolicies().forEach(other -> names.put(name(other), other));
    known.forEach(other -> names.put(name(other), other));
    int lastId =
        known.stream()
            .mapToInt(ErasureCodingPolicy::getId)
            .reduce(ErasureCodeConstants.USER_DEFINED_POLICY_START_ID - 1, Math::max);
    Set<String> inFile = new HashSet<>();
    List<Check> checks = new ArrayList<>();
    for (ErasureCodingPolicy policy : policies) {
      List<Check> faults = PolicyChecks.faults(TOPIC, policy, conf);
      ErasureCodingPolicy other = names.putIfAbsent(name(policy), policy);
      if (other != null && !SealSpec.optionsOf(other).equals(SealSpec.optionsOf(policy))) {
        faults.add(
            Check.fault(
                TOPIC,
                policy.getName()
                    + ": the name clashes with "
                    + (inFile.contains(name(policy)) ? "an earlier policy" : "one that HDFS has")
                    + ", and HDFS would silently keep that one's options, "
                    + SealSpec.optionsOf(other),
                "A name is CODEC-k-m-cell, so give this one another cell size."));
      } else if (other == null) {
        inFile.add(name(policy));
        refusal(policy, lastId + inFile.size(), conf).ifPresent(faults::add);
      }
      checks.addAll(faults.isEmpty() ? List.of(Check.ok(TOPIC, policy.getName())) : faults);
    }
    return checks.isEmpty()
        ? List.of(Check.fault(TOPIC, "it has no policy", "Add a <policy> to <policies>."))
        : checks;
  }

  /** Why a NameNode with this client's settings would not add a new policy under this id. */
  private static Optional<Check> refusal(ErasureCodingPolicy policy, int id, Configuration conf) {
    String start = policy.getName() + ": the NameNode refuses ";
    int maxCell = conf.getInt(MAX_CELL_SIZE, DEFAULT_MAX_CELL_SIZE);
    Check refusal = null;
    if (!conf.getBoolean(USER_DEFINED, true)) {
      refusal = Check.fault(TOPIC, start + "all new policies", "Set " + USER_DEFINED + " to true.");
    } else if (policy.getCellSize() > maxCell) {
      refusal =
          Check.fault(
              TOPIC,
              start + "the cell size " + policy.getCellSize() + ", which is above " + maxCell,
              "Use a smaller one, or raise " + MAX_CELL_SIZE + " on the NameNodes and here.");
    } else if ((long) policy.getNumDataUnits() + policy.getNumParityUnits()
        > ShapeRange.MAX_BLOCKS) {
      refusal =
          Check.fault(
              TOPIC,
              start + "more than " + ShapeRange.MAX_BLOCKS + " blocks in a group",
              "Make k + m smaller.");
    } else if (id > ErasureCodeConstants.MAX_POLICY_ID) {
      refusal =
          Check.fault(
              TOPIC,
              start + "it, because it has room for 64 added policies, removed ones included",
              "Keep those that you need.");
    }
    return Optional.ofNullable(refusal);
  }

  /** What its name is made of. The name itself depends on the locale of the JVM that made it. */
  private static String name(ErasureCodingPolicy policy) {
    return String.format(
        Locale.ROOT,
        "%S-%d-%d-%d",
        policy.getCodecName(),
        policy.getNumDataUnits(),
        policy.getNumParityUnits(),
        policy.getCellSize());
  }

  private static Document parse(Path file) throws IOException, SAXException {
    try {
      DocumentBuilderFactory factory = XMLUtils.newSecureDocumentBuilderFactory();
      factory.setIgnoringComments(true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(file.toFile());
    } catch (UnsupportedEncodingException e) {
      throw new SAXException("Java does not know the encoding " + e.getMessage(), e);
    } catch (ParserConfigurationException e) {
      throw new IOException(e);
    }
  }
}
