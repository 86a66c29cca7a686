package io.hadoopec.bench;

import io.hadoopec.internal.entry.RegisteredCodec;
import io.hadoopec.internal.speed.Workload;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;

/** One coder on one shape, with direct or heap buffers. */
record Case(String coder, int k, int m, int cellSize, boolean direct) {
  static final int CLIENT_CELL = 1 << 20;
  static final Case HEADLINE = ours("rs", 6, 3);

  /** The buffers that a DataNode rebuilds in. */
  private static final int REBUILD_CELL = 64 << 10;

  static Case ours(String codec, int k, int m) {
    return new Case(codec + "_hadoopec", k, m, CLIENT_CELL, false);
  }

  /** Reads what {@link #asParameter} wrote. */
  static Case parse(String parameter) {
    String[] parts = parameter.split(":", -1);
    return new Case(
        parts[0],
        Integer.parseInt(parts[1]),
        Integer.parseInt(parts[2]),
        Integer.parseInt(parts[3]),
        Boolean.parseBoolean(parts[4]));
  }

  String asParameter() {
    return coder + ":" + k + ":" + m + ":" + cellSize + ":" + direct;
  }

  /** Such as {@code rs 6+3}. */
  String name() {
    return codec() + " " + k + "+" + m;
  }

  String cells() {
    return cellSize < 1 << 20 ? (cellSize >> 10) + " KiB" : (cellSize >> 20) + " MiB";
  }

  Case withCells(int size) {
    return new Case(coder, k, m, size, direct);
  }

  Case rebuild() {
    return withCells(REBUILD_CELL);
  }

  Case inDirectBuffers() {
    return new Case(coder, k, m, cellSize, true);
  }

  /** ISA-L's Reed-Solomon on the same shape, in the direct buffers that it needs. */
  Case isal() {
    return new Case(Isal.NAME, k, m, cellSize, true);
  }

  /** Jerasure's Liber8tion, likewise. */
  Case jerasure() {
    return new Case(Jerasure.NAME, k, m, cellSize, true);
  }

  /** Hadoop's Java coder on the same shape, in the heap buffers that it prefers. */
  Case hadoop() {
    return new Case(codec().equals("xor") ? "xor_java" : "rs_java", k, m, cellSize, false);
  }

  Workload workload() {
    return new Workload(factory(), k, m, cellSize, direct);
  }

  private String codec() {
    return coder.substring(0, coder.indexOf('_'));
  }

  private RawErasureCoderFactory factory() {
    return switch (coder) {
      case Isal.NAME -> new Isal();
      case Jerasure.NAME -> new Jerasure();
      default -> RegisteredCodec.behind(CodecRegistry.getInstance().getCoderByName(codec(), coder));
    };
  }
}
