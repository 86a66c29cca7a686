package io.hadoopec.internal.doctor;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;
import org.w3c.dom.Text;

/** The elements of a policy file, as Hadoop's loader finds them. */
final class PolicyXml {
  /** The names that mean something to Hadoop. */
  static final List<String> TAGS =
      List.of(
          "configuration layoutversion schemas schema policies policy codec k m cellsize"
              .split(" "));

  private final Element root;

  PolicyXml(Element root) {
    this.root = root;
  }

  Element root() {
    return root;
  }

  /** Hadoop takes the first of this name, at any depth. */
  Optional<Element> section(String tag) {
    return Optional.ofNullable((Element) root.getElementsByTagName(tag).item(0));
  }

  List<Element> schemas() {
    return section("schemas").map(PolicyXml::children).orElse(List.of());
  }

  List<Element> policies() {
    return section("policies").map(PolicyXml::children).orElse(List.of());
  }

  /** Hadoop takes the last of this name. */
  static Optional<Element> field(Element parent, String tag) {
    return children(parent).stream()
        .filter(child -> nameOf(child).equals(tag))
        .reduce((earlier, later) -> later);
  }

  /** Hadoop has a second name for each of k and m. */
  static String nameOf(Element field) {
    return shortened(field.getTagName());
  }

  static String shortened(String text) {
    return text.replace("numDataUnits", "k").replace("numParityUnits", "m");
  }

  /** Hadoop reads no further than the first text. */
  static String value(Element element) {
    return element.getFirstChild() instanceof Text text ? text.getData().trim() : "";
  }

  static List<Element> children(Element parent) {
    return nodes(parent.getChildNodes())
        .filter(Element.class::isInstance)
        .map(Element.class::cast)
        .toList();
  }

  /** The element, and all below it. */
  static Stream<Element> tree(Element top) {
    return Stream.concat(
        Stream.of(top), nodes(top.getElementsByTagName("*")).map(Element.class::cast));
  }

  static Stream<Node> nodes(NodeList list) {
    return IntStream.range(0, list.getLength()).mapToObj(list::item);
  }

  static Stream<Node> attributes(Element element) {
    NamedNodeMap map = element.getAttributes();
    return IntStream.range(0, map.getLength()).mapToObj(map::item);
  }
}
