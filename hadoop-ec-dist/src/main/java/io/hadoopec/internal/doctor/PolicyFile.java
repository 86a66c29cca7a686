package io.hadoopec.internal.doctor;

import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.apache.hadoop.util.XMLUtils;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.w3c.dom.Text;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * A file for {@code hdfs ec -addPolicies}. Hadoop's loader decides what it means. That names few
 * causes, so the usual slips are looked for first.
 */
public final class PolicyFile {
  private static final String TOPIC = "file";
  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_FAULTS = 50;

  /** Thrice what the 64 policies take that HDFS has room for. It bounds the depth as well. */
  private static final int MAX_ELEMENTS = 2000;

  private static final String LAYOUT_VERSION = "1";
  private static final List<String> TAGS =
      List.of(
          "configuration layoutversion schemas schema policies policy codec k m cellsize"
              .split(" "));

  private PolicyFile() {}

  /** {@code known} are the cluster's policies, or none if there is no cluster. */
  public static List<Check> check(Path file, List<ErasureCodingPolicy> known, Configuration conf)
      throws IOException {
    if (!Files.isRegularFile(file) || Files.size(file) > MAX_BYTES) {
      throw new IOException(file + " is not a file of at most 1 MiB.");
    }
    List<ErasureCodingPolicy> policies;
    try {
      List<Check> slips = slips(parse(file));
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
              "Hadoop refuses it: " + e.getMessage(),
              "Compare it with conf/ec-policies.xml."));
    }
    return check(policies, known, conf);
  }

  private static List<Check> check(
      List<ErasureCodingPolicy> policies, List<ErasureCodingPolicy> known, Configuration conf) {
    Map<String, ErasureCodingPolicy> names = new HashMap<>();
    SystemErasureCodingPolicies.getPolicies().forEach(other -> names.put(name(other), other));
    known.forEach(other -> names.put(name(other), other));
    Set<String> inFile = new HashSet<>();
    List<Check> checks = new ArrayList<>();
    for (ErasureCodingPolicy policy : policies) {
      List<Check> faults = PolicyChecks.faults(TOPIC, policy, conf);
      ErasureCodingPolicy other = names.putIfAbsent(name(policy), policy);
      if (other != null && !other.getSchema().equals(policy.getSchema())) {
        faults.add(
            Check.fault(
                TOPIC,
                policy.getName()
                    + ": the name clashes with "
                    + (inFile.contains(name(policy)) ? "an earlier policy" : "one that HDFS has")
                    + ", and HDFS would silently keep that one's options, "
                    + other.getSchema().getExtraOptions(),
                "A name is CODEC-k-m-cell, so give this one another cell size."));
      } else if (other == null) {
        inFile.add(name(policy));
      }
      checks.addAll(faults.isEmpty() ? List.of(Check.ok(TOPIC, policy.getName())) : faults);
    }
    return checks.isEmpty()
        ? List.of(Check.fault(TOPIC, "it has no policy", "Add a <policy> to <policies>."))
        : checks;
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

  private static List<Check> slips(Document document) {
    NodeList nodes = document.getElementsByTagName("*");
    if (nodes.item(MAX_ELEMENTS) != null) {
      return List.of(
          Check.fault(
              TOPIC,
              "it has more than " + MAX_ELEMENTS + " elements",
              "HDFS has room for 64 policies. Keep those that you need."));
    }
    List<Element> elements =
        IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)).toList();
    List<Check> slips = new ArrayList<>();
    Set<String> schemas = new HashSet<>();
    for (Element element : elements) {
      slips.addAll(slips(element));
      if (element.hasAttribute("id") && !schemas.add(element.getAttribute("id"))) {
        slips.add(
            Check.fault(
                TOPIC,
                "two schemas have the id \""
                    + element.getAttribute("id")
                    + "\", and Hadoop would take the last",
                "Give each its own."));
      }
    }
    for (Element element : elements) {
      if (element.getTagName().equals("schema")
          && element.getParentNode().getNodeName().equals("policy")
          && !schemas.contains(value(element))) {
        slips.add(
            Check.fault(
                TOPIC,
                "no schema has the id \"" + value(element) + "\"",
                "Write it as in <schema id=...>. Letter case and spaces count."));
      }
    }
    return slips;
  }

  private static List<Check> slips(Element element) {
    List<Check> slips = new ArrayList<>();
    String tag = element.getTagName();
    for (String right : TAGS) {
      if (right.equalsIgnoreCase(tag) && !right.equals(tag)) {
        slips.add(
            Check.fault(TOPIC, "Hadoop does not know <" + tag + ">", "Write <" + right + ">."));
      }
    }
    boolean isVersion = tag.equals("layoutversion");
    boolean isValue =
        isVersion || List.of("schema", "policy").contains(element.getParentNode().getNodeName());
    if (isValue && element.hasChildNodes() && !(element.getFirstChild() instanceof Text)) {
      slips.add(Check.fault(TOPIC, "<" + tag + "> holds markup", "Give it a plain value."));
    } else if (isVersion && !value(element).matches("\\+?0*" + LAYOUT_VERSION)) {
      slips.add(
          Check.fault(
              TOPIC,
              "it has layoutversion " + value(element) + ", and Hadoop reads " + LAYOUT_VERSION,
              "Compare it with conf/ec-policies.xml."));
    }
    return slips;
  }

  /** As Hadoop's loader takes it. */
  private static String value(Element element) {
    return element.getFirstChild() instanceof Text text ? text.getData().trim() : "";
  }
}
