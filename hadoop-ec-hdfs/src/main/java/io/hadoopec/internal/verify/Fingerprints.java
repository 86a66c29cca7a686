package io.hadoopec.internal.verify;

import static java.util.Objects.requireNonNull;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.map.Fingerprint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The fingerprints of a group's blocks for one range. Those of a sound group are a stripe of its
 * code.
 */
final class Fingerprints {
  private static final int ROW = Fingerprint.ROW_BYTES;

  private final BlockGroup group;
  private final Fingerprint print;
  private final SortedMap<Integer, byte[]> given = new TreeMap<>();
  private boolean copiesAgree = true;

  Fingerprints(BlockGroup group, Fingerprint print) {
    this.group = group;
    this.print = print;
  }

  /** Once for each replica. */
  void add(int block, byte[] bytes) {
    byte[] earlier = given.put(block, bytes);
    copiesAgree &= earlier == null || Arrays.equals(earlier, bytes);
  }

  /** The blocks that have one, beyond the k that any stripe fits. */
  int spare() {
    return given.size() - group.k();
  }

  /** False too if fewer than k blocks have one. */
  boolean agree(@Nullable Sealed sealed) {
    List<Integer> sources = given.keySet().stream().limit(group.k()).toList();
    byte[][] stripe = new byte[group.n()][print.outputBytes()];
    sources.forEach(block -> stripe[block] = requireNonNull(given.get(block)));
    Coding coding = Codecs.coding(group.policy());
    int tail = coding.layout().rows() * ROW;
    try {
      decode(coding.tail(), stripe, sources, tail, print.outputBytes() - tail);
      if (coding.rows().isPresent()) {
        decode(coding.rows().get(), stripe, sources, 0, ROW);
      }
    } catch (UndecodableException tooFew) {
      return false;
    }
    return copiesAgree
        && given.entrySet().stream()
            .allMatch(one -> Arrays.equals(stripe[one.getKey()], one.getValue()))
        && (sealed == null || fits(stripe, sealed));
  }

  private static void decode(
      StripeCode code, byte[][] stripe, List<Integer> sources, int start, int rowBytes)
      throws UndecodableException {
    ByteBuffer[] symbols = new ByteBuffer[code.symbols()];
    Arrays.setAll(
        symbols,
        i ->
            ByteBuffer.wrap(stripe[i / code.rows()], start + i % code.rows() * rowBytes, rowBytes));
    code.decode(
        symbols,
        code.where(i -> sources.contains(i / code.rows())),
        code.where(i -> !sources.contains(i / code.rows())));
  }

  private boolean fits(byte[][] stripe, Sealed sealed) {
    SectorCode code = sealed.band().code();
    byte[] globals = new byte[(code.s() + 1) * ROW];
    ByteBuffer[] symbols = new ByteBuffer[code.symbols()];
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        symbols[code.symbol(block, row)] = ByteBuffer.wrap(stripe[block], row * ROW, ROW);
      }
    }
    for (int x = 0; x < code.s(); x++) {
      symbols[code.globalSymbol(x)] = ByteBuffer.wrap(globals, x * ROW, ROW);
    }
    code.encode(symbols);
    int length = sealed.parity().length;
    return Arrays.equals(
        globals,
        new Fingerprint(print.seed(), new CellLayout(code.s()), length, length)
            .apply(sealed.parity()));
  }
}
