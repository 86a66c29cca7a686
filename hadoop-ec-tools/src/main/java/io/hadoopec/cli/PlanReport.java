package io.hadoopec.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.projection.Scheme;
import io.hadoopec.internal.search.Reads;
import java.util.BitSet;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One plan, as a picture of its stripe or as JSON.
 *
 * @param scheme the projections by which the DataNode plugin makes this rebuild, if it has any
 */
record PlanReport(
    String code,
    boolean hasRows,
    Geometry geometry,
    BitSet wanted,
    BitSet lost,
    Reads reads,
    int plain,
    @Nullable Scheme scheme) {

  String text() {
    int k = geometry.k();
    StringBuilder text = new StringBuilder();
    text.append(
        code
            + (hasRows ? "-rows" : "")
            + ", k = "
            + k
            + ", m = "
            + geometry.m()
            + ", r = "
            + geometry.r());
    text.append(", w = " + geometry.field().w() + "\n\n");
    text.append(line("", block -> block < k ? "d" + block : "p" + (block - k)));
    BitSet read = reads.symbols();
    for (int row = 0; row < geometry.r(); row++) {
      int thisRow = row;
      text.append(line("row " + row, block -> mark(geometry.symbol(block, thisRow), read)));
    }
    text.append("\n? lost and wanted   x lost   W wanted and read   R read to decode\n");
    text.append(
        String.format(
            Locale.ROOT,
            "Reads %s for %d wanted. The plain plan reads %d, so that is %.1f%%.\n",
            Text.count(reads.count(), "symbol"),
            wanted.cardinality(),
            plain,
            100.0 * reads.count() / plain));
    if (!hasRows) {
      text.append("HDFS reads this policy by whole blocks. Only the -rows policies read less.");
      text.append(scheme == null ? "" : projections(scheme));
    } else if (!reads.isFewest()) {
      text.append("The search stopped early. More --effort may find a better plan.");
    } else if (geometry.field().w() == 1) {
      text.append("No plan reads fewer.");
    } else {
      text.append("No choice among the code's own equations reads fewer.");
    }
    return text.toString();
  }

  private String projections(Scheme shown) {
    int plainBits = Byte.SIZE * geometry.k();
    return "\n\nWith the DataNode plugin, every other block is read, and sends this much of each byte:\n\n"
        + line(
            "bits", block -> lost.get(block) ? "?" : Integer.toString(shown.map().runsFrom(block)))
        + String.format(
            Locale.ROOT,
            "\nThat is %d bits on the network in place of %d, or %.1f%%.",
            shown.bits(),
            plainBits,
            100.0 * shown.bits() / plainBits);
  }

  private JsonObject projectionsAsJson(Scheme shown) {
    JsonArray byBlock = new JsonArray();
    IntStream.range(0, geometry.n()).map(shown.map()::runsFrom).forEach(byBlock::add);
    JsonArray equations = new JsonArray();
    shown.equations().forEach(equations::add);
    JsonObject json = new JsonObject();
    json.addProperty("bits", shown.bits());
    json.addProperty("plainBits", Byte.SIZE * geometry.k());
    json.add("bitsByBlock", byBlock);
    json.add("equations", equations);
    return json;
  }

  private String line(String label, IntFunction<String> cell) {
    StringBuilder line = new StringBuilder(String.format(Locale.ROOT, "%-6s", label));
    for (int block = 0; block < geometry.n(); block++) {
      line.append(block == geometry.k() ? "  |" : "");
      line.append(String.format(Locale.ROOT, "%4s", cell.apply(block)));
    }
    return line + "\n";
  }

  private String mark(int symbol, BitSet read) {
    if (lost.get(symbol)) {
      return wanted.get(symbol) ? "?" : "x";
    }
    return wanted.get(symbol) ? "W" : read.get(symbol) ? "R" : ".";
  }

  JsonObject json() {
    JsonObject json = new JsonObject();
    json.addProperty("code", code);
    json.addProperty("k", geometry.k());
    json.addProperty("m", geometry.m());
    json.addProperty("r", geometry.r());
    json.addProperty("w", geometry.field().w());
    json.addProperty("count", reads.count());
    json.addProperty("plainCount", plain);
    json.addProperty("fewest", reads.isFewest());
    json.add("wanted", array(wanted));
    json.add("lost", array(lost));
    json.add("reads", array(reads.symbols()));
    if (scheme != null) {
      json.add("projection", projectionsAsJson(scheme));
    }
    return json;
  }

  private static JsonArray array(BitSet symbols) {
    JsonArray array = new JsonArray();
    symbols.stream().forEach(array::add);
    return array;
  }
}
