package io.hadoopec.cli;

import com.google.gson.JsonObject;
import io.hadoopec.internal.entangle.archive.Guarantee;
import io.hadoopec.internal.entangle.lattice.Tolerance;
import java.util.ArrayList;
import java.util.List;

/** States an archive's guarantee. */
final class GuaranteeText {
  private GuaranteeText() {}

  /** Adds its fields to a summary, and returns its sentences. */
  static List<String> state(Guarantee guarantee, JsonObject json) {
    json.addProperty("code", guarantee.lattice().toString());
    json.addProperty("format", guarantee.format());
    json.addProperty("fullToleratedNodes", guarantee.fullNodes());
    json.addProperty("nodesForFull", guarantee.packs());
    List<String> lines = new ArrayList<>();
    lines.add(
        "The full guarantee of "
            + guarantee.lattice()
            + " in format "
            + guarantee.format()
            + " is any "
            + guarantee.fullNodes()
            + " of "
            + guarantee.packs()
            + " or more DataNodes.");
    Tolerance now = guarantee.now();
    if (now != null) {
      json.addProperty("toleratedNodes", now.nodes());
      json.addProperty("toleratedRacks", now.racks());
      lines.add(sentence(now));
    }
    return lines;
  }

  private static String sentence(Tolerance now) {
    if (now.nodes() == 0) {
      return "On this cluster now, the loss of one more DataNode may lose members.";
    }
    return "On this cluster now, the loss of any "
        + Text.count(now.nodes(), "DataNode")
        + " loses nothing, index included. "
        + (now.racks() == 0
            ? "The loss of a rack may lose members."
            : "Nor does the loss of any " + Text.count(now.racks(), "rack") + ".");
  }
}
