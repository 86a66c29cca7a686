package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.entangle.archive.Fault;
import io.hadoopec.internal.entangle.archive.Guarantee;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Member;
import io.hadoopec.internal.entangle.archive.Store;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Prints what is wrong with an archive as it is found, and sums it up. */
final class ArchiveReport implements Inspector.Listener {
  private final Output output;
  private long healed;
  private long remaining;
  private long lost;
  private long blocksHealed;
  private long blocksRead;
  private boolean hasGap;
  private final Set<Path> damaged = new HashSet<>();
  private @Nullable Guarantee guarantee;

  ArchiveReport(Output output) {
    this.output = output;
  }

  @Override
  public void found(Fault fault, boolean isHealed) {
    String path = fault.file().toUri().getPath();
    JsonObject json = new JsonObject();
    json.addProperty("path", path);
    json.addProperty("state", Text.name(fault.kind()));
    json.addProperty("what", fault.what());
    JsonArray strands = new JsonArray();
    fault.strands().forEach(strands::add);
    json.add("strands", strands);
    json.addProperty("blocks", fault.blocks());
    json.addProperty("healed", isHealed);
    String line = Text.name(fault.kind()) + "  " + path + ": " + fault.what();
    if (!fault.strands().isEmpty()) {
      line +=
          (fault.blocks() == 1 ? " on " : ", starting on ") + String.join(", ", fault.strands());
    }
    if (isHealed) {
      healed++;
      blocksHealed += fault.blocks();
      blocksRead += fault.sources();
      json.addProperty("blocksRead", fault.sources());
      line +=
          fault.blocks() == 0 ? "; written again" : "; " + cost(fault.blocks(), fault.sources());
    } else {
      remaining++;
      if (fault.kind() != Fault.Kind.MISPLACED) {
        damaged.add(fault.file());
      }
    }
    output.file(json, List.of(line));
  }

  private static String cost(long blocks, long read) {
    return String.format(
        Locale.ROOT,
        "healed %s by reading %d (%.2f for each)",
        Text.count(blocks, "block"),
        read,
        (double) read / blocks);
  }

  @Override
  public void lost(Member member) {
    lost++;
    JsonObject json = new JsonObject();
    json.addProperty("name", member.name());
    json.addProperty("state", "lost");
    output.file(json, List.of("lost  " + member.name()));
  }

  @Override
  public void failed(String cause) {
    remaining++;

    JsonObject json = new JsonObject();
    json.addProperty("state", "failed");
    json.addProperty("cause", cause);
    output.file(json, List.of("failed  " + cause));
  }

  @Override
  public void gap(String cause) {
    hasGap = true;
    failed(cause);
  }

  int status() {
    return remaining + lost == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  /** Does the work, prints the summary, and returns the exit status. */
  int of(Store store, Path directory, Interrupts.Action work) throws IOException {
    output.report(
        () -> {
          work.run();
          guarantee = guarantee(store, directory);
        },
        () -> healed + remaining + lost > 0,
        this::summarize);
    return status();
  }

  /** What is left of it, after all that this report has heard. */
  Guarantee guarantee(Store store, Path directory) throws IOException {
    Guarantee left = Guarantee.of(store, directory, damaged);
    return lost == 0 && !hasGap ? left : left.spent();
  }

  private void summarize() {
    JsonObject json = new JsonObject();
    json.addProperty("healed", healed);
    json.addProperty("remaining", remaining);
    json.addProperty("lost", lost);
    json.addProperty("blocksHealed", blocksHealed);
    json.addProperty("blocksRead", blocksRead);
    String line =
        Text.count(healed + remaining, "fault")
            + ", "
            + healed
            + " healed, "
            + Text.count(lost, "member")
            + " lost";
    List<String> lines = new ArrayList<>();
    lines.add(blocksHealed == 0 ? line : line + "; " + cost(blocksHealed, blocksRead));
    if (guarantee != null) {
      lines.addAll(GuaranteeText.state(guarantee, json));
    }
    output.summary(json, lines);
  }
}
