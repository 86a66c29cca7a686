#include "pass.h"

#include <string.h>

extern const struct instruction_set gfni512, gfni256, avx512, avx2, neon;

const struct instruction_set *const instruction_sets[] = {
#ifdef HAS_X86
    &gfni512, &gfni256, &avx512, &avx2,
#endif
#ifdef HAS_NEON
    &neon,
#endif
    NULL};

static const uint64_t IDENTITY = 0x8040201008040201;

enum { WORTH_ALIGNING = 4096 };

// The images of the 16 low nibbles, and then those of the 16 high ones.
static void nibble_table(uint64_t entry, uint8_t *table) {
  for (int half = 0; half < 2; half++, table += 16) {
    table[0] = 0;
    for (int bit = 0; bit < 4; bit++, entry >>= 8) {
      for (int lower = 0; lower < 1 << bit; lower++) {
        table[1 << bit | lower] = table[lower] ^ (uint8_t)entry;
      }
    }
  }
}

// GFNI makes bit b of its result the parity of the input AND byte 7 - b of the matrix.
static void affine_table(uint64_t entry, uint8_t *table) {
  memset(table, 0, TABLE_BYTES);
  for (int from = 0; from < 8; from++) {
    for (int to = 0; to < 8; to++) {
      table[7 - to] |= (uint8_t)((entry >> (8 * from + to) & 1) << from);
    }
  }
}

// Makes a region the next term, if its entries are of the kind that is asked for.
static void add_term(struct pass *pass, int region, const uint64_t *column, bool wants_product) {
  bool is_used = false;
  bool is_product = false;
  for (int j = 0; j < pass->outputs; j++) {
    is_used |= column[j] != 0;
    is_product |= column[j] != 0 && column[j] != IDENTITY;
  }
  if (!is_used || is_product != wants_product) {
    return;
  }
  for (int j = 0; j < pass->outputs; j++) {
    uint8_t *table = pass->tables[pass->terms * pass->outputs + j];
    if (!is_product) {
      memset(table, column[j] ? 0xFF : 0, TABLE_BYTES);
    } else if (instruction_sets[pass->set]->is_affine) {
      affine_table(column[j], table);
    } else {
      nibble_table(column[j], table);
    }
  }
  pass->region[pass->terms++] = (uint8_t)region;
  pass->products += is_product;
}

size_t pass_prepare(struct pass *pass, int set, const uint64_t *entries, int inputs, int outputs,
                    bool adds) {
  memset(pass, 0, offsetof(struct pass, tables));
  pass->set = (uint8_t)set;
  pass->inputs = (uint8_t)inputs;
  pass->outputs = (uint8_t)outputs;
  for (int round = 0; round < 2; round++) {
    for (int region = 0; region < inputs + (adds ? outputs : 0); region++) {
      uint64_t column[MAX_OUTPUTS] = {0};
      for (int j = 0; j < outputs; j++) {
        if (region < inputs) {
          column[j] = entries[j * inputs + region];
        } else if (region == inputs + j) {
          column[j] = IDENTITY;
        }
      }
      add_term(pass, region, column, round == 0);
    }
  }
  return offsetof(struct pass, tables) + (size_t)pass->terms * pass->outputs * TABLE_BYTES;
}

static void run_chunks(const struct pass *pass, uint8_t *const *regions, size_t start,
                       size_t length) {
  const uint8_t *in[MAX_REGIONS];
  uint8_t *out[MAX_OUTPUTS];
  for (int i = 0; i < pass->terms; i++) {
    in[i] = regions[pass->region[i]] + start;
  }
  for (int j = 0; j < pass->outputs; j++) {
    out[j] = regions[pass->inputs + j] + start;
  }
  instruction_sets[pass->set]->run(pass, in, out, length);
}

// Less than a chunk can go through copies, so that the loops need no second form.
static void run_copies(const struct pass *pass, uint8_t *const *regions, size_t start,
                       size_t length) {
  _Alignas(CACHE_LINE) uint8_t copies[MAX_REGIONS][CHUNK];
  uint8_t *pointers[MAX_REGIONS];
  for (int i = 0; i < MAX_REGIONS; i++) {
    pointers[i] = copies[i];
  }
  for (int i = 0; i < pass->terms; i++) {
    int region = pass->region[i];
    memset(copies[region], 0, CHUNK);
    memcpy(copies[region], regions[region] + start, length);
  }
  run_chunks(pass, pointers, 0, CHUNK);
  for (int region = pass->inputs; region < pass->inputs + pass->outputs; region++) {
    memcpy(regions[region] + start, copies[region], length);
  }
}

static bool reads_an_output(const struct pass *pass, uint8_t *const *regions) {
  bool does = false;
  for (int i = 0; i < pass->terms; i++) {
    for (int j = 0; j < pass->outputs; j++) {
      does |= regions[pass->region[i]] == regions[pass->inputs + j];
    }
  }
  return does;
}

// Java arrays start at a few places in a cache line. This many bytes align the most of them, where
// an output counts twice.
static size_t best_head(const struct pass *pass, uint8_t *const *regions) {
  enum { HALF_LINE = CACHE_LINE / 2 };
  uint8_t votes[HALF_LINE] = {0};
  uintptr_t best = (uintptr_t)regions[0];
  for (int i = 0; i < pass->inputs + pass->outputs; i++) {
    uintptr_t address = (uintptr_t)regions[i];
    votes[address % HALF_LINE] += i < pass->inputs ? 1 : 2;
    best = votes[address % HALF_LINE] > votes[best % HALF_LINE] ? address : best;
  }
  return -best % CACHE_LINE;
}

void pass_run(const struct pass *pass, uint8_t *const *regions, size_t length) {
  size_t head = length < WORTH_ALIGNING ? 0 : best_head(pass, regions);
  size_t tail = (length - head) % CHUNK;
  // A whole chunk at an edge overlaps its neighbour, and gives those bytes the same values again.
  bool may_overlap = length >= CHUNK && !reads_an_output(pass, regions);
  if (head > 0 && may_overlap) {
    run_chunks(pass, regions, 0, CHUNK);
  } else if (head > 0) {
    run_copies(pass, regions, 0, head);
  }
  run_chunks(pass, regions, head, length - head - tail);
  if (tail > 0 && may_overlap) {
    run_chunks(pass, regions, length - CHUNK, CHUNK);
  } else if (tail > 0) {
    run_copies(pass, regions, length - tail, tail);
  }
}
