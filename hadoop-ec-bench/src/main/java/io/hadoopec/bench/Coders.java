package io.hadoopec.bench;

import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Work;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Every codec beside ISA-L, Hadoop's coder and plain XOR, in one JVM that has run them all. */
final class Coders {
  static final int ROUNDS = 15;

  /** Every one with 1 MiB cells, as a client codes them. */
  static final List<Case> CASES =
      List.of(
          Case.HEADLINE,
          Case.ours("rs", 10, 4),
          Case.ours("rs", 3, 2),
          Case.ours("xor", 2, 1),
          Case.ours("sd", 6, 2),
          Case.ours("stair", 6, 2),
          Case.ours("rotated-rs", 6, 3),
          Case.ours("liber8tion", 6, 2),
          Case.ours("liber8tion-rows", 6, 2),
          Case.ours("rotated-rs-rows", 6, 3),
          Case.ours("gen-rdp-rows", 6, 3),
          Case.ours("less-rows", 6, 3),
          Case.ours("less-rows", 10, 4));

  /** One case and operation, with its peers in the same turns. */
  private record Result(Case what, Speed ours, Speed isal, Speed hadoop, Speed xor) {}

  /** For each case, encoding and then decoding. */
  private final List<Result> results = new ArrayList<>();

  private Coders() {}

  static Coders measure() throws IOException {
    List<Case> cases = Stream.concat(CASES.stream(), CASES.stream().map(Case::rebuild)).toList();
    for (Case what : CASES) {
      Workload workload = what.workload();
      Turns.warmUp(workload::encode);
      Turns.warmUp(workload::decode);
    }
    Coders coders = new Coders();
    for (Case what : cases) {
      coders.add(what);
    }
    return coders;
  }

  private void add(Case what) throws IOException {
    Workload ours = what.workload();
    Workload isal = what.isal().workload();
    Workload hadoop = what.hadoop().workload();
    Work xor = new XorLimit(ours);
    for (Operation operation : Operation.values()) {
      List<Speed> speeds =
          Turns.measure(
              List.of(operation.on(ours), operation.on(isal), xor, operation.on(hadoop)), ROUNDS);
      results.add(new Result(what, speeds.get(0), speeds.get(1), speeds.get(3), speeds.get(2)));
    }
    ours.verify();
    isal.verify();
    hadoop.verify();
  }

  Table table() {
    Table table =
        new Table(
            2,
            "Codec",
            "Cells",
            "Encode GB/s",
            "x ISA-L",
            "x Hadoop",
            "x XOR",
            "Decode GB/s",
            "x ISA-L",
            "x Hadoop",
            "x XOR");
    for (int i = 0; i < results.size(); i += 2) {
      Case what = results.get(i).what();
      List<Object> cells = new ArrayList<>(List.of(what.name(), what.cells()));
      for (Result result : results.subList(i, i + 2)) {
        Speed ours = result.ours();
        cells.add(ours.median());
        Stream.of(result.isal(), result.hadoop(), result.xor())
            .forEach(peer -> cells.add(ours.ratioTo(peer)));
      }
      table.row(cells.toArray());
    }
    return table;
  }
}
