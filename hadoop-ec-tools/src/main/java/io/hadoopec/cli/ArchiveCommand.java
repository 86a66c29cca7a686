package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.entangle.archive.Appender;
import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Creation;
import io.hadoopec.internal.entangle.archive.Extractor;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.Store;
import io.hadoopec.internal.entangle.archive.Upgrade;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.job.ArchiveJob;
import io.hadoopec.internal.job.JobSettings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
    name = "archive",
    description = "Keep files in an entangled archive.",
    synopsisSubcommandLabel = "COMMAND")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ArchiveCommand {
  @ParentCommand private MainCommand tool;
  @Spec private CommandSpec spec;

  /** What all archive commands take. */
  static final class Target {
    @Parameters(index = "0", paramLabel = "DIR", description = "The archive's directory.")
    private String directory;

    @Option(names = "--json", description = "Print JSON.")
    private boolean isJson;
  }

  /** For the commands that write. */
  static final class Patience {
    @Option(
        names = "--wait",
        paramLabel = "TIME",
        converter = Converters.Wait.class,
        description =
            "How long to wait for another writer. A bare number is seconds. Default: 90s.")
    private Duration time = Duration.ofSeconds(90);

    Duration duration() {
      return time;
    }
  }

  @Command(description = "Make an empty archive, if the cluster is large enough for it.")
  int create(
      @Mixin Target target,
      @Option(
              names = "--alpha",
              required = true,
              paramLabel = "A",
              description = "Parities for each data block: 1, 2 or 3.")
          int alpha,
      @Option(
              names = "-s",
              paramLabel = "S",
              description = "Horizontal strands. Default: 2, or 1 for alpha 1.")
          @Nullable Integer s,
      @Option(
              names = "-p",
              paramLabel = "P",
              description = "Helical strands, at least S. Default: 5, or 0 for alpha 1.")
          @Nullable Integer p)
      throws IOException {
    Lattice lattice;
    try {
      lattice =
          new Lattice(
              alpha,
              Objects.requireNonNullElse(s, alpha == 1 ? 1 : 2),
              Objects.requireNonNullElse(p, alpha == 1 ? 0 : Upgrade.DEFAULT_P));
    } catch (IllegalArgumentException e) {
      throw usage("create", e);
    }
    Path directory = Mounts.place(Globs.path(target.directory), tool.clusterConf());
    try (Store store = store(directory)) {
      Creation.create(store, directory, lattice);
    }
    return guarantee(target, lattice);
  }

  @Command(description = "Add files and directory trees, all of them or none.")
  int put(
      @Mixin Target target,
      @Parameters(
              index = "1..*",
              arity = "1..*",
              paramLabel = "SRC",
              description = "On any Hadoop file system. For a local one, file:///path.")
          List<String> sources,
      @Mixin Patience patience)
      throws IOException {
    Path directory = directory(target);
    try (Store store = store(directory)) {
      List<Path> paths = sources(sources);
      total(
          output(target),
          "Added ",
          Appender.put(store, directory, paths, tool.clusterConf(), patience.duration()));
    }
    return HadoopEc.WELL;
  }

  @Command(description = "Copy a member out, as cp -r does. Nothing is overwritten.")
  int get(
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "NAME", description = "A member, or / for all.")
          String name,
      @Parameters(index = "2", paramLabel = "DEST", description = "On any Hadoop file system.")
          String destination)
      throws IOException {
    Path directory = directory(target);
    try (Store store = store(directory);
        Store outside = store(Globs.path(destination))) {
      Archive archive = Archive.open(store, directory);
      Output output = output(target);
      ArchiveReport report = new ArchiveReport(output);
      String member = name.equals(".") ? "" : name.replaceAll("^\\.?/+|/+$", "");
      Extractor.Summary got =
          new Extractor(archive, outside, Globs.path(destination)).get(member, report::lost);
      if (member.isEmpty()) {
        archive.gaps().forEach(report::failed);
      }
      JsonObject json = new JsonObject();
      json.addProperty("members", got.members());
      json.addProperty("bytes", got.bytes());
      json.addProperty("lost", got.lost());
      output.summary(
          json,
          "Got "
              + Text.count(got.members(), "member")
              + ", "
              + Text.size(got.bytes())
              + "; "
              + got.lost()
              + " lost");
      return report.status();
    }
  }

  @Command(description = "List all members.")
  int ls(@Mixin Target target) throws IOException {
    Path directory = directory(target);
    try (Store store = store(directory)) {
      Archive archive = Archive.open(store, directory);
      Output output = output(target);
      for (Member member : archive.below("")) {
        Instant modified = Instant.ofEpochMilli(member.modified());
        JsonObject json = new JsonObject();
        json.addProperty("name", member.name());
        json.addProperty("directory", member.isDirectory());
        json.addProperty("bytes", member.length());
        json.addProperty("modified", modified.toString());
        String line =
            String.format(
                Locale.ROOT,
                "%14d  %-24s  %s%s",
                member.length(),
                modified,
                member.name(),
                member.isDirectory() ? "/" : "");
        output.file(json, List.of(line));
      }
      ArchiveReport report = new ArchiveReport(output);
      archive.gaps().forEach(report::failed);
      total(output, archive.lattice() + ": ", archive.below(""));
      return report.status();
    }
  }

  @Command(
      description = "Read everything, and report missing, rotten, tampered and misplaced blocks.")
  int verify(@Mixin Target target, @Mixin JobOptions job) throws IOException {
    Optional<JobSettings> settings =
        job.settings(Objects.requireNonNull(spec.subcommands().get("verify")), tool.clusterConf());
    ArchiveReport report = new ArchiveReport(output(target));
    Path directory = directory(target);
    try (Store store = store(directory)) {
      return report.of(
          settings.isPresent()
              ? () -> ArchiveJob.verify(settings.get(), Archive.open(store, directory), report)
              : () -> Inspector.verify(store, directory, report));
    }
  }

  @Command(description = "Heal what verify finds, and name the members that are past repair.")
  int repair(@Mixin Target target, @Mixin Patience patience) throws IOException {
    ArchiveReport report = new ArchiveReport(output(target));
    Path directory = directory(target);
    try (Store store = store(directory)) {
      return report.of(() -> Inspector.repair(store, directory, patience.duration(), report));
    }
  }

  @Command(description = "Add classes of strands. No stored block is rewritten.")
  int upgrade(
      @Mixin Target target,
      @Option(
              names = "--alpha",
              required = true,
              paramLabel = "A",
              description = "The new alpha: 2 or 3.")
          int alpha,
      @Option(
              names = "-p",
              paramLabel = "P",
              description = "Helical strands, when leaving alpha 1. Default: 5.")
          @Nullable Integer p,
      @Mixin Patience patience)
      throws IOException {
    Path directory = directory(target);
    try (Store store = store(directory)) {
      return guarantee(target, Upgrade.raise(store, directory, alpha, p, patience.duration()));
    } catch (IllegalArgumentException e) {
      throw usage("upgrade", e);
    }
  }

  private int guarantee(Target target, Lattice lattice) {
    JsonObject json = new JsonObject();
    json.addProperty("code", lattice.toString());
    json.addProperty("toleratedNodes", lattice.alpha());
    output(target)
        .summary(
            json,
            target.directory
                + " is "
                + lattice
                + ". The loss of any "
                + Text.count(lattice.alpha(), "DataNode")
                + " loses nothing, index included, for as long as archive verify finds no fault.");
    return HadoopEc.WELL;
  }

  private static void total(Output output, String prefix, Collection<Member> members) {
    long bytes = members.stream().mapToLong(Member::length).sum();
    JsonObject json = new JsonObject();
    json.addProperty("members", members.size());
    json.addProperty("bytes", bytes);
    output.summary(json, prefix + Text.count(members.size(), "member") + ", " + Text.size(bytes));
  }

  private ParameterException usage(String command, IllegalArgumentException cause) {
    return new ParameterException(
        spec.subcommands().get(command), String.valueOf(cause.getMessage()), cause);
  }

  private Path directory(Target target) throws IOException {
    List<Path> matches = Globs.expand(target.directory, tool.clusterConf());
    if (matches.size() > 1) {
      throw new IOException(
          target.directory + " matches " + matches.size() + " paths. Name one archive.");
    }
    return Mounts.place(matches.get(0), tool.clusterConf());
  }

  /** Patterns may overlap, so a source that comes twice is put once. */
  private List<Path> sources(List<String> arguments) throws IOException {
    Set<Path> paths = new LinkedHashSet<>();
    for (String argument : arguments) {
      for (Path match : Globs.expand(argument, tool.clusterConf())) {
        paths.add(source(match.getFileSystem(tool.clusterConf()).makeQualified(match)));
      }
    }
    return List.copyOf(paths);
  }

  /** Only behind the mount does it show whether a file is open, or a tree holds the archive. */
  private Path source(Path given) throws IOException {
    Path place = Mounts.place(given, tool.clusterConf());
    if (!place.getName().equals(given.getName())) {
      throw new IOException(
          given + " is a mount of " + place + ". Name that, or what is in it, instead.");
    }
    return place;
  }

  private Store store(Path path) throws IOException {
    return new Store(path, tool.clusterConf());
  }

  private Output output(Target target) {
    return new Output(spec.commandLine().getOut(), target.isJson);
  }
}
