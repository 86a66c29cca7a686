package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.convert.Advice;
import io.hadoopec.internal.convert.Forecast;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import io.hadoopec.internal.convert.Tally;
import io.hadoopec.internal.convert.Target;
import io.hadoopec.internal.convert.Topology;
import io.hadoopec.internal.operation.Bash;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
    name = "survey",
    description = {
      "Show what converting existing files would save, and recommend a policy.",
      "It reads metadata only, and changes nothing."
    })
final class SurveyCommand extends ClusterCommand {
  private static final int MAX_DEPTH = 1000;

  @Parameters(paramLabel = "PATH", arity = "1..*", description = "The directories to go through.")
  private List<String> paths = List.of();

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Show each directory down to N levels below a PATH. Default: 1.")
  private int depth = 1;

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      description = "Forecast for this policy, or replication. Default: the one it recommends.")
  private @Nullable String policy;

  @Mixin private SelectionOptions selection = new SelectionOptions();

  private final Tally total = new Tally();
  private long unchecked;

  @Override
  public Integer call() throws IOException {
    if (depth < 0 || depth > MAX_DEPTH) {
      throw new ParameterException(commandLine(), "--depth must be from 0 to " + MAX_DEPTH + ".");
    }
    List<Root> roots = roots(paths);
    Root first = roots.get(0);
    Topology topology = Topology.seenFrom(HdfsCluster.forListing(first.fs()), first.path());
    Advice advice =
        policy == null
            ? Advice.recommend(first.fs(), topology)
            : Advice.on(Target.named(first.fs(), policy.strip()), topology);
    Request request = selection.request(advice.target().name(), Set.of());
    Output output = output("directories");
    output.report(
        () -> {
          for (List<Root> ofOneHdfs : Root.byFileSystem(roots)) {
            run(ofOneHdfs, request, output);
          }
        },
        () -> total.all().files() > 0,
        () -> summarize(advice, topology, output));
    return unchecked == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  private void run(List<Root> roots, Request request, Output output) throws IOException {
    Forecast forecast = new Forecast(HdfsCluster.forListing(roots.get(0).fs()), request, total);
    for (Root root : roots) {
      forecast.run(
          root.path(),
          depth,
          (directory, tally) -> {
            JsonObject json = new JsonObject();
            json.addProperty("path", root.name(directory));
            Tallies.add(tally, json);
            output.file(json, Tallies.lines(root.name(directory), tally, request.policy()));
          },
          outcome -> {
            if (outcome.state() == Outcome.State.FAILED) {
              unchecked++;
              note(root.name(outcome.path()) + " is left out: " + outcome.note());
            }
          });
    }
  }

  private void summarize(Advice advice, Topology topology, Output output) {
    String name = advice.target().name();
    JsonObject json = new JsonObject();
    Tallies.add(total, json);
    json.addProperty("unchecked", unchecked);
    json.addProperty("nodes", topology.nodes());
    json.addProperty("racks", topology.racks());
    json.addProperty("policy", name);
    json.addProperty("fits", advice.fits());
    json.addProperty("reason", advice.reason());
    List<String> lines = new ArrayList<>(Tallies.lines("In all", total, name));
    String verdict =
        policy != null
            ? name + (advice.fits() ? " fits. " : " does not fit. ")
            : advice.fits() ? "Recommended: " + name + ". " : "Recommended: keep replicas. ";
    lines.add(verdict + advice.reason());
    boolean isWorthIt =
        advice.fits()
            && total.converted().files() > 0
            && (policy != null || total.after().rawBytes() < total.now().rawBytes());
    Optional<String> enabling = advice.target().enablingCommand().filter(any -> isWorthIt);
    json.addProperty("enable", enabling.orElse(null));
    json.addProperty("command", isWorthIt ? command(name) : null);
    if (isWorthIt) {
      lines.add("To convert, run:");
      enabling.ifPresent(command -> lines.add("  " + command));
      lines.add("  " + command(name));
    } else if (advice.fits()) {
      lines.add("There is nothing to gain from converting these files.");
    }
    output.summary(json, lines);
  }

  private String command(String name) {
    return Stream.of(List.of("hadoop-ec", "convert", "--policy", name), selection.words(), paths)
        .flatMap(List::stream)
        .map(Bash::quote)
        .collect(Collectors.joining(" "));
  }
}
