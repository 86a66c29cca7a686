package io.hadoopec.testcluster.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.text.TextContentRenderer;

/** The README, or a page under docs. */
record Page(Path file, String text) {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Pattern COMMAND =
      Pattern.compile("(?:test-cluster/run )?((?:hadoop-ec|hadoop|hdfs) .*?)(?: +# (.*))?");
  private static final Pattern STATUS = Pattern.compile("\\bexits ([0-3])");

  /**
   * A line of a code block that runs one of Hadoop's commands or ours.
   *
   * @param status 0, unless the line's comment says "exits 1"
   * @param sample the output that the page shows for it, or nothing
   */
  record Command(List<String> words, int status, String sample) {}

  static Page named(String name) throws IOException {
    return of(ROOT.resolve("docs").resolve(name));
  }

  static Page of(Path file) throws IOException {
    return new Page(file, Files.readString(file));
  }

  static List<Page> all() throws IOException {
    List<Page> pages = new ArrayList<>(List.of(of(ROOT.resolve("README.md"))));
    try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
      for (Path file : files.filter(any -> any.toString().endsWith(".md")).sorted().toList()) {
        pages.add(of(file));
      }
    }
    return pages;
  }

  /** The targets of links and images. */
  List<String> links() {
    return Stream.concat(
            nodes(Link.class).map(Link::getDestination),
            nodes(Image.class).map(Image::getDestination))
        .toList();
  }

  /** What may follow the # of a link to this page. */
  List<String> anchors() {
    TextContentRenderer plain = TextContentRenderer.builder().build();
    return nodes(Heading.class)
        .map(heading -> plain.render(heading).strip().toLowerCase(Locale.ROOT))
        .map(title -> title.replaceAll("[^\\p{L}\\p{N}_ -]", "").replace(' ', '-'))
        .toList();
  }

  /** The text under the heading that starts with this word, up to the next of its level. */
  String section(String word) {
    Matcher section = Pattern.compile("(?ms)^## " + word + "\\b.*?(?=^## |\\z)").matcher(text);
    return section.find() ? section.group() : "";
  }

  List<String> blocks(String language) {
    return nodes(FencedCodeBlock.class)
        .filter(block -> block.getInfo().equals(language))
        .map(FencedCodeBlock::getLiteral)
        .toList();
  }

  /** In order: the lines of {@code sh} blocks, and those after a $ in {@code console} blocks. */
  List<Command> commands() {
    return nodes(FencedCodeBlock.class)
        .flatMap(
            block ->
                switch (block.getInfo()) {
                  case "sh" -> block.getLiteral().lines();
                  case "console" -> Stream.of(block.getLiteral().split("(?m)^\\$ "));
                  default -> Stream.<String>empty();
                })
        .flatMap(Page::command)
        .toList();
  }

  private static Stream<Command> command(String lineAndSample) {
    String[] parts = (lineAndSample + "\n").split("\n", 2);
    Matcher line = COMMAND.matcher(parts[0]);
    if (!line.matches()) {
      return Stream.empty();
    }
    Matcher status = STATUS.matcher(String.valueOf(line.group(2)));
    return Stream.of(
        new Command(
            List.of(line.group(1).split(" +")),
            status.find() ? Integer.parseInt(status.group(1)) : 0,
            parts[1].strip()));
  }

  private <T> Stream<T> nodes(Class<T> type) {
    return under(Parser.builder().build().parse(text)).filter(type::isInstance).map(type::cast);
  }

  private static Stream<Node> under(Node parent) {
    return Stream.iterate(parent.getFirstChild(), child -> child != null, Node::getNext)
        .flatMap(child -> Stream.concat(Stream.of(child), under(child)));
  }

  /** The last group of each match, once. */
  static List<String> find(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .map((MatchResult match) -> match.group(match.groupCount()))
        .distinct()
        .toList();
  }

  @Override
  public String toString() {
    return file.getFileName().toString();
  }
}
