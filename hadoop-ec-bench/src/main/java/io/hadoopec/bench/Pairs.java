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
  /** On each stripe. Where its buffers happen to lie moves a speed by up to a third. */
  private static final int ROUNDS = 5;

  private Pairs() {}

  static Table rsBesideIsal() throws IOException {
    List<Case> cases =
        Stream.of(Case.HEADLINE, Case.ours("rs", 10, 4))
            .flatMap(heap -> Stream.of(heap, heap.inDirectBuffers(), heap.rebuild()))
            .toList();
    return measure(cases, "x ISA-L", Case::isal, 11);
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
    return measure(cases, "x our RS", what -> Case.ours("rs", what.k(), what.m()), 3);
  }

  private static Table measure(
      List<Case> cases, String ratio, UnaryOperator<Case> peerOf, int stripes) throws IOException {
    Table table = new Table(2, "Codec", "Cells", "Encode GB/s", ratio, "Decode GB/s", ratio);
    for (Case what : cases) {
      List<Object> cells =
          new ArrayList<>(List.of(what.name(), what.cells() + (what.direct() ? ", direct" : "")));
      for (Operation operation : Operation.values()) {
        List<Speed> speeds = measure(operation, List.of(what, peerOf.apply(what)), stripes);
        cells.add(speeds.get(0).median());
        cells.add(speeds.get(0).ratioTo(speeds.get(1)));
      }
      table.row(cells.toArray());
    }
    return table;
  }

  private static List<Speed> measure(Operation operation, List<Case> pair, int stripes)
      throws IOException {
    List<List<Double>> rounds = List.of(new ArrayList<>(), new ArrayList<>());
    for (int stripe = 0; stripe < stripes; stripe++) {
      List<Workload> loads = List.of(pair.get(0).workload(), pair.get(1).workload());
      List<Speed> speeds = Turns.measure(loads.stream().map(operation::on).toList(), ROUNDS);
      for (int i = 0; i < loads.size(); i++) {
        loads.get(i).verify();
        rounds.get(i).addAll(speeds.get(i).rounds());
      }
    }
    return rounds.stream().map(Speed::new).toList();
  }
}
