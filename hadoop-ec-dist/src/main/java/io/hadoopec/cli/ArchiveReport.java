package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.care.Result;
import io.hadoopec.internal.entangle.archive.Finding;
import io.hadoopec.internal.entangle.archive.Inspector;
import io.hadoopec.internal.entangle.archive.Member;
import java.util.List;
import java.util.Locale;

/** Prints what is wrong with an archive as it is found, and sums it up. */
final class ArchiveReport implements Inspector.Listener {
  private final Output output;
  private long healed;
  private long remaining;
  private long lost;
  private long blocksHealed;
  private long blocksRead;

  ArchiveReport(Output output) {
    this.output = output;
  }

  @Override
  public void found(Finding finding, boolean isHealed) {
    String path = finding.file().toUri().getPath();
    JsonObject json = new JsonObject();
    json.addProperty("path", path);
    json.addProperty("state", Text.name(finding.kind()));
    json.addProperty("what", finding.what());
    JsonArray strands = new JsonArray();
    finding.strands().forEach(strands::add);
    json.add("strands", strands);
    json.addProperty("blocks", finding.blocks());
    json.addProperty("healed", isHealed);
    String line = Text.name(finding.kind()) + "  " + path + ": " + finding.what();
    if (!finding.strands().isEmpty()) {
      line +=
          (finding.blocks() == 1 ? " on " : ", starting on ")
              + String.join(", ", finding.strands());
    }
    if (isHealed) {
      healed++;
      blocksHealed += finding.blocks();
      blocksRead += finding.sources();
      json.addProperty("blocksRead", finding.sources());
      line +=
          finding.blocks() == 0
              ? "; written again"
              : "; " + cost(finding.blocks(), finding.sources());
    } else {
      remaining++;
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
    String brief = Result.withoutTrace(cause);
    JsonObject json = new JsonObject();
    json.addProperty("state", "failed");
    json.addProperty("cause", brief);
    output.file(json, List.of("failed  " + brief));
  }

  int status() {
    return remaining + lost == 0 ? HadoopEc.WELL : HadoopEc.DAMAGED;
  }

  /** Prints the summary, and returns the exit status. */
  int finish() {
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
    output.summary(json, blocksHealed == 0 ? line : line + "; " + cost(blocksHealed, blocksRead));
    return status();
  }
}
