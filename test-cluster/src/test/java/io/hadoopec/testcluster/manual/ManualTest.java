package io.hadoopec.testcluster.manual;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.HdfsShell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual names what the product has, and nothing else. {@link ManualIT} runs its commands. */
class ManualTest {
  private static final String PAGES = "io.hadoopec.testcluster.manual.Page#all";
  private static final String FLAG = "(?<![\\w-])(--[a-z][a-z-]*|-[a-zA-Z])(?![\\w.-])";
  private static final String SETTING = "hadoop\\.ec\\.[a-z.-]*[a-z]";

  /** The flags of each command, with those of the commands under it. */
  private static final Map<String, Set<String>> FLAGS = new TreeMap<>();

  @BeforeAll
  static void askTheCommands() throws IOException {
    for (String command : subcommands(help())) {
      String help = help(command);
      Set<String> flags = new TreeSet<>(flags(help));
      for (String subcommand : subcommands(help)) {
        flags.addAll(flags(help(command, subcommand)));
      }
      FLAGS.put(command, flags);
    }
    assertThat(FLAGS.get("archive")).contains("--quick", "-r", "--recursive", "--json");
  }

  private static String help(String... command) throws IOException {
    String[] words = Stream.concat(Stream.of(command), Stream.of("--help")).toArray(String[]::new);
    return new HdfsShell(new Configuration()).hadoopEc(words).require(0);
  }

  private static List<String> subcommands(String help) {
    return Page.find("(?m)^  ([a-z]+) ", String.join("", Page.find("(?s)\nCommands:(.*)", help)));
  }

  private static List<String> flags(String help) {
    return Page.find(FLAG, String.join(" ", Page.find("(?m)^ {2,6}(?:-\\w, )?-[\\w-]+", help)));
  }

  @Test
  void referenceHasEveryFlagOfEveryCommandAndNoOther() throws IOException {
    Page reference = Page.named("commands.md");
    FLAGS.forEach(
        (command, flags) -> {
          String sharedRows =
              reference
                  .section("Shared")
                  .lines()
                  .filter(row -> row.matches("\\|[^|]+\\|[^|]*\\b(All|" + command + ")\\b.*"))
                  .collect(joining("\n"));
          String firstCells =
              String.join(
                  " ", Page.find("(?m)^\\|[^|]+", sharedRows + "\n" + reference.section(command)));
          assertThat(reference.section(command)).as("the section on %s", command).isNotEmpty();
          assertThat(Page.find(FLAG, firstCells))
              .as("the flags of %s in commands.md", command)
              .containsExactlyInAnyOrderElementsOf(flags);
        });
  }

  @ParameterizedTest
  @MethodSource(PAGES)
  void examplesUseOnlyFlagsThatTheirCommandHas(Page page) {
    for (Page.Command example : page.commands()) {
      List<String> words = example.words();
      if (words.get(0).equals("hadoop-ec")) {
        String command = words.stream().skip(1).filter(w -> !w.startsWith("-D")).findFirst().get();
        assertThat(FLAGS).containsKey(command);
        assertThat(Page.find(FLAG, String.join(" ", words))).isSubsetOf(FLAGS.get(command));
      }
    }
  }

  @Test
  void referenceHasEverySettingAndNoPageHasAnother() throws IOException {
    Set<String> ours = new TreeSet<>();
    for (Path file : files("hadoop-ec-[a-z]+/target/classes/.*\\.class")) {
      ours.addAll(Page.find(SETTING, Files.readString(file, ISO_8859_1)));
    }
    assertThat(ours).contains("hadoop.ec.kernel", "hadoop.ec.datanode.service.threads");
    for (Page page : Page.all()) {
      assertThat(Page.find(SETTING, page.text())).as("%s", page).isSubsetOf(ours);
    }
    Set<String> shipped = new TreeSet<>();
    for (Path file : files("conf/.*-site\\.xml")) {
      shipped.addAll(Page.find("<name>(.*)</name>", Files.readString(file)));
    }
    assertThat(Page.find("`([^`\\s]+)`", Page.named("settings.md").text()))
        .as("settings.md")
        .containsAll(ours)
        .containsAll(shipped);
  }

  /** The tarball has the pages, so they may link only to what it has too. */
  @ParameterizedTest
  @MethodSource(PAGES)
  void everyLinkLeadsSomewhereInTheTarball(Page page) throws IOException {
    for (String link : page.links()) {
      String[] parts = link.split("#", 2);
      Path file = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
      assertThat(file).as("%s links to %s", page, link).isRegularFile();
      assertThat(Page.ROOT.relativize(file.normalize()).toString())
          .matches("README.md|LICENSE|NOTICE|(conf|docs)/[^/]+");
      if (parts.length == 2) {
        assertThat(Page.of(file).anchors()).as("%s links to %s", page, link).contains(parts[1]);
      }
    }
  }

  @Test
  void readmeLinksToEveryPage() throws IOException {
    List<Page> pages = Page.all();
    assertThat(pages.get(0).links())
        .containsAll(pages.stream().skip(1).map(page -> "docs/" + page).toList());
  }

  @Test
  void productAndScriptsNameOnlyPagesThatExist() throws IOException {
    List<Path> sources =
        files("(conf|scripts|\\.ci)/.*|[\\w-]+/(run|src/main/.*\\.(java|txt|xml))");
    assertThat(sources).hasSizeGreaterThan(100);
    for (Path source : sources) {
      for (String page : Page.find("docs/[a-z-]+\\.md", Files.readString(source, ISO_8859_1))) {
        assertThat(Page.ROOT.resolve(page)).as("named in %s", source).isRegularFile();
      }
    }
  }

  /** It looks only where nothing changes while the tests run. */
  private static List<Path> files(String regex) throws IOException {
    List<Path> places = new ArrayList<>();
    try (Stream<Path> modules = Files.list(Page.ROOT)) {
      modules.forEach(
          module ->
              Stream.of("run", "src", "target/classes").map(module::resolve).forEach(places::add));
    }
    Stream.of("conf", "scripts", ".ci").map(Page.ROOT::resolve).forEach(places::add);
    List<Path> found = new ArrayList<>();
    for (Path place : places.stream().filter(Files::exists).toList()) {
      try (Stream<Path> files = Files.walk(place)) {
        files
            .filter(file -> Page.ROOT.relativize(file).toString().matches(regex))
            .filter(Files::isRegularFile)
            .forEach(found::add);
      }
    }
    return found;
  }
}
