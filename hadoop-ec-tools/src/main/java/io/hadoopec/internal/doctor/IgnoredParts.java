package io.hadoopec.internal.doctor;

import static io.hadoopec.internal.doctor.PolicyXml.children;
import static io.hadoopec.internal.doctor.PolicyXml.field;

import io.hadoopec.internal.codec.Codecs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * What Hadoop's loader passes over in a policy file that it accepts. It is a fault where it would
 * mean something in its right place, because HDFS never changes a policy that it has.
 */
final class IgnoredParts {
  private static final int MAX_QUOTED = 40;

  private final Set<Node> containers = new HashSet<>();
  private final Set<Node> values = new HashSet<>();
  private final Set<String> meaningful = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final List<Check> checks = new ArrayList<>();

  private IgnoredParts(PolicyXml xml) {
    meaningful.addAll(PolicyXml.TAGS);
    for (String codec : CodecRegistry.getInstance().getCodecNames()) {
      Codecs.sealCode(codec).ifPresent(seal -> meaningful.addAll(seal.options(6, 2).keySet()));
    }
    xml.section("layoutversion").ifPresent(values::add);
    for (Element schema : xml.schemas()) {
      children(schema).forEach(any -> field(schema, PolicyXml.nameOf(any)).ifPresent(values::add));
    }
    for (Element policy : xml.policies()) {
      field(policy, "schema").ifPresent(values::add);
      field(policy, "cellsize").ifPresent(values::add);
    }
    xml.section("schemas").ifPresent(containers::add);
    xml.section("policies").ifPresent(containers::add);
    for (Node value : values) {
      Stream.iterate(value.getParentNode(), Objects::nonNull, Node::getParentNode)
          .forEach(containers::add);
    }
  }

  static List<Check> of(PolicyXml xml) {
    IgnoredParts parts = new IgnoredParts(xml);
    parts.visit(xml.root());
    Set<String> used = new HashSet<>();
    xml.policies()
        .forEach(policy -> field(policy, "schema").map(PolicyXml::value).ifPresent(used::add));
    for (Element schema : xml.schemas()) {
      if (!used.contains(schema.getAttribute("id"))) {
        parts.add(
            false, "the schema \"" + schema.getAttribute("id") + "\", which no <policy> names");
      }
    }
    return parts.checks;
  }

  private void visit(Element read) {
    String where = " in <" + read.getTagName() + ">";
    PolicyXml.attributes(read)
        .map(Node::getNodeName)
        .filter(name -> !name.matches("xmlns(:.*)?") && !(name.equals("id") && isSchema(read)))
        .forEach(name -> add(meaningful.contains(name), "the attribute " + name + where));
    boolean isValue = values.contains(read);
    for (Node child : PolicyXml.nodes(read.getChildNodes()).skip(isValue ? 1 : 0).toList()) {
      if (child instanceof Text text && !text.getData().isBlank()) {
        add(
            isValue,
            "the text \""
                + String.format("%." + MAX_QUOTED + "s", text.getData().strip())
                + "\""
                + where);
      } else if (child instanceof Element element) {
        visit(element, where);
      }
    }
  }

  private void visit(Element element, String where) {
    if (values.contains(element) || containers.contains(element)) {
      visit(element);
      return;
    }
    boolean isRepeated =
        children((Element) element.getParentNode()).stream()
            .filter(other -> values.contains(other) || containers.contains(other))
            .anyMatch(other -> PolicyXml.nameOf(other).equals(PolicyXml.nameOf(element)));
    add(
        isRepeated
            || PolicyXml.tree(element).map(Element::getTagName).anyMatch(meaningful::contains),
        (isRepeated ? "all but one <" : "<") + element.getTagName() + ">" + where);
  }

  private static boolean isSchema(Element element) {
    return element.getParentNode().getNodeName().equals("schemas");
  }

  private void add(boolean isFault, String what) {
    checks.add(
        Check.lack(
            isFault,
            PolicyFile.TOPIC,
            "Hadoop ignores " + what,
            isFault
                ? "Put it where conf/ec-policies.xml has it, once. Options go directly into <schema>."
                : "Take it out, unless it is meant as a comment."));
  }
}
