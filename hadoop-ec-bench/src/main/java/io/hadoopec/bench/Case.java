package io.hadoopec.bench;

import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;

/** One coder on one shape, with direct or heap buffers. */
record Case(String coder, int k, int m, int cellSize, boolean direct) {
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

  String buffers() {
    return cellSize / 1024 + " KiB " + (direct ? "direct" : "heap");
  }

  /** ISA-L's Reed-Solomon on the same shape, in the direct buffers that it needs. */
  Case isal() {
    return new Case(Isal.NAME, k, m, cellSize, true);
  }

  /** Hadoop's Java Reed-Solomon on the same shape, in the heap buffers that it prefers. */
  Case hadoop() {
    return new Case("rs_java", k, m, cellSize, false);
  }

  RawErasureCoderFactory factory() {
    return coder.equals(Isal.NAME)
        ? new Isal()
        : CodecRegistry.getInstance().getCoderByName(coder.substring(0, coder.indexOf('_')), coder);
  }
}
