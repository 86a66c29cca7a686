package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.entangle.archive.Appender;
import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.entangle.archive.Creation;
import io.hadoopec.internal.entangle.archive.Extractor;
import io.hadoopec.internal.entangle.archive.Guarantee;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.Removal;
import io.hadoopec.internal.entangle.archive.Rewriter;
import io.hadoopec.internal.entangle.archive.Store;
import io.hadoopec.internal.entangle.archive.Upgrade;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.job.ArchiveJob;
import io.hadoopec.internal.job.JobSettings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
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
  private static final String UNCHECKED =
      "That goes by the NameNode's listing. To check the DataNodes too, run archive verify.";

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
          @Nullable Integer p,
      @Option(
              names = "--format",
              paramLabel = "N",
              description = "1 for an archive that the first release can read. Default: 2.")
          @Nullable Integer format)
      throws IOException {
    Lattice lattice;
    int chosen;
    try {
      lattice =
          new Lattice(
              alpha,
              Objects.requireNonNullElse(s, alpha == 1 ? 1 : 2),
              Objects.requireNonNullElse(p, alpha == 1 ? 0 : Upgrade.DEFAULT_P));
      chosen = format == null ? Creation.bestFormat(lattice) : format;
      Creation.checkFormat(chosen);
    } catch (IllegalArgumentException e) {
      throw usage("create", e);
    }
    Path directory = Mounts.place(Globs.path(target.directory), tool.clusterConf());
    try (Store store = store(directory)) {
      Guarantee guarantee = Creation.create(store, directory, chosen, lattice);
      state(output(target), new JsonObject(), target.directory + " is " + lattice + ".", guarantee);
    }
    return HadoopEc.WELL;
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
      List<Path> paths = ArchiveArguments.sources(sources, tool.clusterConf());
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
      String member = ArchiveArguments.member(name);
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
      JsonObject json = new JsonObject();
      String line = archive.lattice() + ": " + total(json, archive.below(""));
      long removed = archive.removedBytes();
      json.addProperty("removedBytes", removed);
      output.summary(
          json, removed == 0 ? line : line + "; compact would free " + Text.size(removed));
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
          store,
          directory,
          settings.isPresent()
              ? () -> ArchiveJob.verify(settings.get(), Archive.open(store, directory), report)
              : () -> Inspector.verify(store, directory, report));
    }
  }

  @Command(description = "Heal what verify finds, and name the members that are past repair.")
  int repair(
      @Mixin Target target,
      @Option(
              names = "--quick",
              description =
                  "Heal only files that are gone or misplaced, and read only what that takes.")
          boolean isQuick,
      @Mixin Patience patience)
      throws IOException {
    ArchiveReport report = new ArchiveReport(output(target));
    Path directory = directory(target);
    Inspector.Depth depth = isQuick ? Inspector.Depth.QUICK : Inspector.Depth.FULL;
    try (Store store = store(directory)) {
      return report.of(
          store,
          directory,
          () -> Inspector.repair(store, directory, depth, patience.duration(), report));
    }
  }

  @Command(description = "Remove members for good. Their bytes stay until compact has run.")
  int rm(
      @Mixin Target target,
      @Parameters(index = "1..*", arity = "1..*", paramLabel = "NAME", description = "A member.")
          List<String> names,
      @Option(
              names = {"-r", "--recursive"},
              description = "Remove a directory with all that is in it.")
          boolean isRecursive,
      @Mixin Patience patience)
      throws IOException {
    List<String> members = names.stream().map(ArchiveArguments::member).toList();
    if (members.contains("")) {
      throw usage("rm", new IllegalArgumentException("Name members, and not the whole archive."));
    }
    Path directory = directory(target);
    try (Store store = store(directory)) {
      total(
          output(target),
          "Removed ",
          Removal.remove(store, directory, members, isRecursive, patience.duration()));
    }
    return HadoopEc.WELL;
  }

  @Command(description = "Free the bytes of removed members, by writing their puts anew.")
  int compact(@Mixin Target target, @Mixin Patience patience) throws IOException {
    return rewrite(target, patience, false);
  }

  @Command(description = "Move an archive to format 2, which the first release cannot read.")
  int migrate(@Mixin Target target, @Mixin Patience patience) throws IOException {
    return rewrite(target, patience, true);
  }

  private int rewrite(Target target, Patience patience, boolean isMigration) throws IOException {
    Path directory = directory(target);
    Output output = output(target);
    ArchiveReport report = new ArchiveReport(output);
    try (Store store = store(directory)) {
      Rewriter.Summary done =
          isMigration
              ? Rewriter.migrate(store, directory, patience.duration(), report)
              : Rewriter.compact(store, directory, patience.duration(), report);
      JsonObject json = new JsonObject();
      json.addProperty("puts", done.puts());
      json.addProperty("freedBytes", done.freedBytes());
      String freed = done.freedBytes() == 0 ? "" : ", and freed " + Text.size(done.freedBytes());
      String line = "Wrote " + Text.count(done.puts(), "put") + " anew" + freed + ".";
      state(output, json, line, report.guarantee(store, directory), UNCHECKED);
    }
    return report.status();
  }

  @Command(description = "Add classes of strands, in new files.")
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
      Output output = output(target);
      ArchiveReport report = new ArchiveReport(output);
      Upgrade.raise(store, directory, alpha, p, patience.duration(), report);
      Guarantee now = report.guarantee(store, directory);
      state(
          output,
          new JsonObject(),
          target.directory + " is " + now.lattice() + ".",
          now,
          UNCHECKED);
      return report.status();
    } catch (IllegalArgumentException e) {
      throw usage("upgrade", e);
    }
  }

  private static void state(
      Output output, JsonObject json, String line, Guarantee guarantee, String... notes) {
    List<String> lines = new ArrayList<>(List.of(line));
    lines.addAll(GuaranteeText.state(guarantee, json));
    lines.addAll(List.of(notes));
    output.summary(json, lines);
  }

  private static void total(Output output, String prefix, Collection<Member> members) {
    JsonObject json = new JsonObject();
    output.summary(json, prefix + total(json, members));
  }

  private static String total(JsonObject json, Collection<Member> members) {
    long bytes = members.stream().mapToLong(Member::length).sum();
    json.addProperty("members", members.size());
    json.addProperty("bytes", bytes);
    return Text.count(members.size(), "member") + ", " + Text.size(bytes);
  }

  private ParameterException usage(String command, IllegalArgumentException cause) {
    return new ParameterException(
        spec.subcommands().get(command), String.valueOf(cause.getMessage()), cause);
  }

  private Path directory(Target target) throws IOException {
    return ArchiveArguments.directory(target.directory, tool.clusterConf());
  }

  private Store store(Path path) throws IOException {
    return new Store(path, tool.clusterConf());
  }

  private Output output(Target target) {
    return new Output(spec.commandLine().getOut(), target.isJson);
  }
}
