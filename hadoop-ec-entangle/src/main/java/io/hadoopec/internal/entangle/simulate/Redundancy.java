package io.hadoopec.internal.entangle.simulate;

import io.hadoopec.internal.entangle.lattice.Arrangement;
import io.hadoopec.internal.entangle.lattice.Arranger;
import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.FatalLosses;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.entangle.lattice.Node;
import io.hadoopec.internal.entangle.lattice.Rounds;
import io.hadoopec.internal.entangle.lattice.Section;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A way to protect data blocks. */
public sealed interface Redundancy {
  /** The codes of the paper's experiment. */
  static List<Redundancy> ofThePaper() {
    return List.of(
        new Entangled(new Lattice(1, 1, 0)),
        new Entangled(new Lattice(2, 2, 5)),
        new Entangled(new Lattice(3, 2, 5)),
        new Striped(10, 4),
        new Striped(8, 2),
        new Striped(5, 5),
        new Striped(4, 12),
        new Striped(1, 1),
        new Striped(1, 2),
        new Striped(1, 3));
  }

  /** Reads a {@link #name}: {@code AE(1)}, {@code AE(3,2,5)}, {@code RS(10,4)} or {@code 3-way}. */
  static Redundancy parse(String text) {
    String name = text.toUpperCase(Locale.ROOT);
    if (!name.replaceAll("[0-9]{1,6}", "0").matches("AE\\(0(,0,0)?\\)|RS\\(0,0\\)|0-WAY")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a code like AE(3,2,5), RS(10,4) or 3-way.");
    }
    int[] n =
        Pattern.compile("[0-9]+")
            .matcher(name)
            .results()
            .mapToInt(number -> Integer.parseInt(number.group()))
            .toArray();
    if (name.startsWith("AE")) {
      return new Entangled(n.length == 1 ? new Lattice(n[0], 1, 0) : new Lattice(n[0], n[1], n[2]));
    }
    return n.length == 1 ? new Striped(1, n[0] - 1) : new Striped(n[0], n[1]);
  }

  String name();

  Outcome suffer(Disaster disaster);

  /** An archive, or for scattered blocks one lattice of all the data. */
  record Entangled(Lattice lattice) implements Redundancy {
    @Override
    public String name() {
      return lattice.toString();
    }

    @Override
    public Outcome suffer(Disaster disaster) {
      SplittableRandom random = new SplittableRandom(disaster.seed());
      return disaster.isScattered()
          ? suffer(new Section(lattice, disaster.dataBlocks()), block -> disaster.strikes(random))
          : sufferInPacks(disaster, random);
    }

    /** Each section is placed anew, which gives the mean of a far larger archive. */
    private Outcome sufferInPacks(Disaster disaster, SplittableRandom random) {
      Layout layout = Layout.dealt(lattice);
      List<Node> nodes =
          IntStream.range(0, Math.min(disaster.locations(), layout.packs()))
              .mapToObj(number -> new Node(Integer.toString(number), ""))
              .toList();
      Arrangement packs = new Arranger(FatalLosses.of(layout), nodes).best();
      int[] homes =
          IntStream.range(0, layout.packs()).map(pack -> nodes.indexOf(packs.node(pack))).toArray();
      Outcome sum = new Outcome(0, 0, 0, 0, 0);
      Map<BitSet, Outcome> known = new HashMap<>();
      for (int left = disaster.dataBlocks(); left > 0; left -= layout.span()) {
        boolean[] isLost = disaster.strikesDistinct(nodes.size(), random);
        BitSet lost = new BitSet();
        IntStream.range(0, homes.length).filter(pack -> isLost[homes[pack]]).forEach(lost::set);
        Section section = new Section(lattice, Math.min(left, layout.span()));
        if (left < layout.span()) {
          known.clear();
        }
        sum =
            sum.plus(
                known.computeIfAbsent(
                    lost,
                    unused -> suffer(section, block -> lost.get(layout.pack(section, block)))));
      }
      return sum;
    }

    private Outcome suffer(Section section, Predicate<Block> isStruck) {
      List<BitSet> struck = new ArrayList<>();
      for (int lane = 0; lane < lattice.lanes(); lane++) {
        BitSet blocks = new BitSet();
        for (int i = 1; i <= section.length(lane); i++) {
          blocks.set(i, isStruck.test(new Block(lane, i)));
        }
        struck.add(blocks);
      }
      List<BitSet> missing = struck.stream().map(blocks -> (BitSet) blocks.clone()).toList();
      List<Integer> rounds = Rounds.repair(section, missing);
      BitSet lost = missing.get(Lattice.DATA);
      int vulnerable = 0;
      for (int i = 1; i <= section.size(); i++) {
        if (!lost.get(i) && !Rounds.hasRepair(section, struck, new Block(Lattice.DATA, i))) {
          vulnerable++;
        }
      }
      return new Outcome(
          lost.cardinality(),
          vulnerable,
          struck.get(Lattice.DATA).cardinality() - lost.cardinality(),
          rounds.isEmpty() ? 0 : rounds.get(0),
          rounds.contains(0) ? rounds.indexOf(0) : rounds.size());
    }
  }

  /** Stripes of k data and m parity blocks, of which any k suffice. With k = 1, replication. */
  record Striped(int k, int m) implements Redundancy {
    public Striped {
      Disaster.require("k", k, 1, 100);
      Disaster.require("The number of parities or extra copies", m, 1, 100);
    }

    @Override
    public String name() {
      return k == 1 ? (m + 1) + "-way" : "RS(" + k + "," + m + ")";
    }

    @Override
    public Outcome suffer(Disaster disaster) {
      SplittableRandom random = new SplittableRandom(disaster.seed());
      int lost = 0;
      int vulnerable = 0;
      int repaired = 0;
      int singles = 0;
      for (int left = disaster.dataBlocks(); left > 0; left -= k) {
        int width = Math.min(k, left);
        boolean[] isLost = disaster.strikesStripe(width + m, random);
        int data = struck(isLost, 0, width);
        int parity = struck(isLost, width, width + m);
        if (data + parity > m) {
          lost += data;
          vulnerable += width - data;
        } else {
          repaired += data;
          singles += data == 1 && parity == 0 ? 1 : 0;
          vulnerable += parity == m ? width : 0;
        }
      }
      return new Outcome(lost, vulnerable, repaired, singles, Math.min(1, repaired));
    }

    private static int struck(boolean[] isLost, int from, int to) {
      int struck = 0;
      for (int i = from; i < to; i++) {
        struck += isLost[i] ? 1 : 0;
      }
      return struck;
    }
  }
}
