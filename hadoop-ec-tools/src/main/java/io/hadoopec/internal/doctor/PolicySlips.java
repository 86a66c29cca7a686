package io.hadoopec.internal.doctor;

import static io.hadoopec.internal.doctor.PolicyXml.field;
import static io.hadoopec.internal.doctor.PolicyXml.value;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.w3c.dom.Element;
import org.w3c.dom.Text;

/** The slips in a policy file for which Hadoop's loader names no cause, or a wrong one. */
final class PolicySlips {
  private static final String LAYOUT_VERSION = "1";
  private static final String COMPARE = "Compare it with conf/ec-policies.xml.";

  private final List<Check> slips = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();

  private PolicySlips() {}

  static List<Check> of(PolicyXml xml) {
    PolicySlips found = new PolicySlips();
    PolicyXml.tree(xml.root()).forEach(found::checkCase);
    if (found.slips.isEmpty()) {
      found.checkSections(xml);
      xml.schemas().stream()
          .filter(one -> one.getTagName().equals("schema"))
          .forEach(found::checkSchema);
      xml.policies().stream()
          .filter(one -> one.getTagName().equals("policy"))
          .forEach(found::checkPolicy);
    }
    return found.slips;
  }

  private void add(String finding, String fix) {
    slips.add(Check.fault(PolicyFile.TOPIC, finding, fix));
  }

  private void checkCase(Element element) {
    String tag = element.getTagName();
    for (String right : PolicyXml.TAGS) {
      if (right.equalsIgnoreCase(tag) && !right.equals(tag)) {
        add("Hadoop does not know <" + tag + ">", "Write <" + right + ">.");
      }
    }
  }

  private void checkSections(PolicyXml xml) {
    for (String tag : List.of("layoutversion", "schemas", "policies")) {
      if (xml.section(tag).isEmpty()) {
        add("it has no <" + tag + ">", COMPARE);
      }
    }
    Element version = xml.section("layoutversion").orElse(null);
    if (version != null && isPlain(version) && !value(version).matches("\\+?0*" + LAYOUT_VERSION)) {
      add(
          "it has layoutversion " + value(version) + ", and Hadoop reads " + LAYOUT_VERSION,
          COMPARE);
    }
  }

  private void checkSchema(Element schema) {
    String id = schema.getAttribute("id");
    if (!ids.add(id)) {
      add(
          "two schemas have the id \"" + id + "\", and Hadoop would take the last",
          "Give each its own.");
    }
    checkFields(schema, "the schema \"" + id + "\"", "codec", "k", "m");
  }

  private void checkPolicy(Element policy) {
    String schema = field(policy, "schema").map(PolicyXml::value).orElse(null);
    String what = schema == null ? "a <policy>" : "the <policy> of \"" + schema + "\"";
    checkFields(policy, what, "schema", "cellsize");
    if (schema != null && !ids.contains(schema)) {
      add(
          "no schema has the id \"" + schema + "\"",
          "Write it as in <schema id=...>. Letter case and spaces count.");
    }
    String cell = field(policy, "cellsize").map(PolicyXml::value).orElse("");
    if (cell.matches("[+-]?[0-9]{1,9}")
        && (Integer.parseInt(cell) <= 0 || Integer.parseInt(cell) % 1024 != 0)) {
      add(
          what + " has the <cellsize> " + cell,
          "Give bytes, as a multiple of 1024, such as 1048576.");
    }
  }

  private void checkFields(Element parent, String what, String... needed) {
    PolicyXml.children(parent).forEach(this::isPlain);
    for (String tag : needed) {
      if (field(parent, tag).isEmpty()) {
        add(what + " has no <" + tag + ">", COMPARE);
      }
    }
  }

  private boolean isPlain(Element element) {
    if (!element.hasChildNodes()) {
      add("<" + element.getTagName() + "> is empty", "Give it a value, or take it out.");
    } else if (!(element.getFirstChild() instanceof Text)) {
      add("<" + element.getTagName() + "> holds markup", "Give it a plain value.");
    }
    return element.getFirstChild() instanceof Text;
  }
}
