package io.hadoopec.internal.chaos;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** What a run has done. */
final class Tally {
  final SortedMap<String, Integer> faults = new TreeMap<>();
  final SortedMap<String, Integer> events = new TreeMap<>();

  /** The steps of the latest group, for the message of a failure. */
  final List<String> story = new ArrayList<>();

  /** A hash of every request so far, in order. */
  long requests;

  void fault(String kind, Object what) {
    faults.merge(kind, 1, Integer::sum);
    story.add("FAULT " + kind + ": " + what);
  }

  void event(String kind, Object what) {
    count(kind);
    story.add(kind + ": " + what);
  }

  void count(String kind) {
    events.merge(kind, 1, Integer::sum);
  }

  int faultCount() {
    return faults.values().stream().mapToInt(Integer::intValue).sum();
  }
}
