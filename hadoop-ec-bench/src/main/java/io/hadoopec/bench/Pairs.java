package io.hadoopec.bench;

import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Tables in which each case has one peer: RS has ISA-L, and a row codec has our own RS. */
final class Pairs {
  private Pairs() {}

  static Table rsBesideIsal() throws IOException {
    List<Case> cases =
        Stream.of(Case.HEADLINE, Case.ours("rs", 10, 4))
            .flatMap(heap -> Stream.of(heap, heap.inDirectBuffers(), heap.rebuild()))
            .toList();
    return measure(cases, "x ISA-L", Case::isal, 2 * Coders.ROUNDS + 1);
  }

  static Table rowsBesideRs() throws IOException {
    List<Case> cases =
        List.of(
            Case.ours("rotated-rs-rows", 6, 3),
            Case.ours("less-rows", 6, 3),
            Case.ours("less-rows", 10, 4),
            Case.ours("gen-rdp-rows", 6, 3),
            Case.ours("star-rows", 6, 3),
            Case.ours("cauchy-rs-rows", 6, 3),
            Case.ours("liber8tion-rows", 6, 2),
            Case.ours("liberation-rows", 6, 2),
            Case.ours("blaum-roth-rows", 6, 2),
            Case.ours("evenodd-rows", 6, 2),
            Case.ours("rdp-rows", 6, 2));
    return measure(cases, "x our RS", what -> Case.ours("rs", what.k(), what.m()), Coders.ROUNDS);
  }

  private static Table measure(
      List<Case> cases, String ratio, UnaryOperator<Case> peerOf, int rounds) throws IOException {
    Table table = new Table(2, "Codec", "Cells", "Encode GB/s", ratio, "Decode GB/s", ratio);
    for (Case what : cases) {
      Workload ours = what.workload();
      Workload peer = peerOf.apply(what).workload();
      List<Object> cells =
          new ArrayList<>(List.of(what.name(), what.cells() + (what.direct() ? ", direct" : "")));
      for (Operation operation : Operation.values()) {
        List<Speed> speeds = Turns.measure(List.of(operation.on(ours), operation.on(peer)), rounds);
        cells.add(speeds.get(0).median());
        cells.add(speeds.get(0).ratioTo(speeds.get(1)));
      }
      ours.verify();
      peer.verify();
      table.row(cells.toArray());
    }
    return table;
  }
}
