// Holds every instruction set to the kernel's definition, bit by bit. It runs without a JVM, so
// that the address sanitizer and an emulator can have it.
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pass.h"

enum {
  LINE = 64,
  GUARD = 2 * CHUNK,
  FILLER = 0x5A,
  // Three chunks, and as far on either side of the length at which a pass starts to align.
  SHORT = 3 * CHUNK,
  ALIGNED = 4096,
  LONGEST = ALIGNED + CHUNK + LINE,
  // Whole pages, so that the regions are crowded as large Java arrays are.
  ROOM = 2 * 4096,
};

static const uint64_t IDENTITY = 0x8040201008040201;

static _Alignas(LINE) uint8_t memory[MAX_REGIONS][ROOM];
static uint8_t before[MAX_REGIONS][LONGEST];
static uint8_t after[MAX_REGIONS][LONGEST];
static uint8_t filler[ROOM];
static struct pass pass;
static long tried;

// Marsaglia's xorshift.
static uint64_t random_bits(void) {
  static uint64_t state = 88172645463325252;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

enum kind { DENSE, MIXED, ONES };

// A mixed matrix has columns of products, of zeros and ones, of both, and of zeros alone.
static uint64_t random_entry(enum kind kind, int input) {
  uint64_t plain = random_bits() % 3 ? IDENTITY : 0;
  uint64_t mixed[] = {random_bits(), plain, random_bits() % 2 ? plain : random_bits(), 0};
  return kind == DENSE ? random_bits() : kind == ONES ? IDENTITY : mixed[input % 4];
}

// Makes a pass, and what its regions hold before and after, up to a length.
static void define(int set, enum kind kind, int inputs, int outputs, bool adds, int length) {
  uint64_t entries[MAX_INPUTS * MAX_OUTPUTS];
  for (int at = 0; at < inputs * outputs; at++) {
    entries[at] = random_entry(kind, at % inputs);
  }
  pass_prepare(&pass, set, entries, inputs, outputs, adds);
  for (int t = 0; t < length; t++) {
    for (int region = 0; region < inputs + outputs; region++) {
      before[region][t] = after[region][t] = (uint8_t)random_bits();
    }
    for (int j = 0; j < outputs; j++) {
      uint8_t sum = adds ? before[inputs + j][t] : 0;
      for (int bit = 0; bit < 8 * inputs; bit++) {
        if (before[bit / 8][t] >> bit % 8 & 1) {
          sum ^= (uint8_t)(entries[j * inputs + bit / 8] >> 8 * (bit % 8));
        }
      }
      after[inputs + j][t] = sum;
    }
  }
}

// The sanitizer catches a read of the guard bytes, and the comparison a write. In place, the one
// output is the first input.
static void check(int length, int alignment, bool is_in_place) {
  int count = pass.inputs + pass.outputs;
  uint8_t *regions[MAX_REGIONS];
  for (int i = 0; i < count; i++) {
    regions[i] = memory[i] + GUARD + (alignment + 11 * i) % LINE;
    memset(regions[i] - GUARD, FILLER, (size_t)length + 2 * GUARD);
    memcpy(regions[i], before[i], (size_t)length);
    ASAN_POISON_MEMORY_REGION(regions[i] - GUARD, GUARD);
    ASAN_POISON_MEMORY_REGION(regions[i] + length, GUARD);
  }
  uint8_t *given[MAX_REGIONS];
  memcpy(given, regions, (size_t)count * sizeof *regions);
  given[count - 1] = regions[is_in_place ? 0 : count - 1];
  pass_run(&pass, given, (size_t)length);
  for (int i = 0; i < count; i++) {
    ASAN_UNPOISON_MEMORY_REGION(regions[i] - GUARD, (size_t)length + 2 * GUARD);
    const uint8_t *expected = !is_in_place ? after[i] : i == 0 ? after[count - 1] : before[i];
    if (memcmp(regions[i], expected, (size_t)length) != 0 ||
        memcmp(regions[i] - GUARD, filler, GUARD) != 0 ||
        memcmp(regions[i] + length, filler, GUARD) != 0) {
      printf("%s is wrong in region %d of %d x %d, at length %d and alignment %d\n",
             instruction_sets[pass.set]->name, i, pass.outputs, pass.inputs, length, alignment);
      exit(1);
    }
  }
  tried++;
}

static void check_lengths(int from, int to, bool is_in_place) {
  for (int length = from; length < to; length++) {
    for (int alignment = 0; alignment < LINE; alignment++) {
      check(length, alignment, is_in_place);
    }
  }
}

static void check_set(int set) {
  for (int outputs = 1; outputs <= MAX_OUTPUTS; outputs++) {
    define(set, MIXED, 5, outputs, outputs % 2, LONGEST);
    check_lengths(0, SHORT, false);
  }
  define(set, DENSE, 1, 2, true, LONGEST);
  check_lengths(ALIGNED - 1, ALIGNED + CHUNK, false);
  for (int outputs = 2; outputs <= MAX_OUTPUTS; outputs++) {
    define(set, outputs == 3 ? MIXED : DENSE, 10, outputs, outputs == 2, LONGEST);
    check_lengths(ALIGNED, ALIGNED + 1, false);
    check_lengths(LONGEST - 1, LONGEST, false);
  }
  define(set, ONES, 3, 1, false, LONGEST);
  check_lengths(0, SHORT, true);
  check_lengths(ALIGNED - 1, ALIGNED + CHUNK, true);
  for (int inputs = 1; inputs <= MAX_INPUTS; inputs++) {
    for (int outputs = 1; outputs <= MAX_OUTPUTS; outputs++) {
      for (int form = 0; form < 6; form++) {
        define(set, (enum kind)(form / 2), inputs, outputs, form % 2, 2 * CHUNK + 5);
        check(2 * CHUNK + 5, inputs, false);
      }
    }
  }
}

int main(void) {
  memset(filler, FILLER, sizeof filler);
  int sets = 0;
  for (int set = 0; instruction_sets[set] != NULL; set++) {
    if (instruction_sets[set]->is_present()) {
      tried = 0;
      check_set(set);
      printf("%s: %ld cases\n", instruction_sets[set]->name, tried);
      if (tried != (5 * 384 + 2 * 129 + 6) * 64 + 32 * 4 * 6) {
        return 1;
      }
      sets++;
    }
  }
  if (sets == 0) {
    puts("This processor has none of the instruction sets.");
  }
  return sets == 0;
}
