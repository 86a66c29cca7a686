// The loop, written once. A file includes this after it has defined, for its instruction set:
//
//   vector          a vector of uint64_t
//   FEATURES        the attribute that lets a function use the instructions
//   LANES(outputs)  how many vectors of each region one step takes, with all sums in registers
//   JOINS_THREE     whether to add two products at a time, with a three-way XOR
//   SPLITS_CROWDS   whether to take crowded regions half at a time
//   product         what one table makes of one vector
#include <string.h>

#define INLINE static inline __attribute__((always_inline)) FEATURES

// The loops over lanes and outputs have constant bounds, and must vanish.
#define EACH(index, count) _Pragma("GCC unroll 4") for (int index = 0; index < (count); index++)

enum { MAX_LANES = 4, AHEAD = sizeof(vector) == CACHE_LINE ? 384 : 128, BLOCK = 1536 };

// A prefetch never faults, so it may reach past a region.
INLINE void load(vector *lanes, int count, const uint8_t *from) {
  EACH(u, count) {
    if (u * sizeof(vector) % CACHE_LINE == 0) {
      __builtin_prefetch((const void *)((uintptr_t)from + u * sizeof(vector) + AHEAD));
    }
    vector lane;
    memcpy(&lane, from + u * sizeof(vector), sizeof lane);
    lanes[u] = lane;
  }
}

// Sums the terms from first to last, over the bytes from start to end. If there are seeds, it adds
// them. The seeds and the outputs begin at the byte start.
INLINE void sweep(const int outputs, const struct pass *pass, const uint8_t *const *in, int first,
                  int last, uint8_t *const *seeds, uint8_t *const *out, size_t start, size_t end) {
  const int lanes = LANES(outputs);
  const int products = pass->products < last ? pass->products : last;
  for (size_t t = start; t < end; t += lanes * sizeof(vector)) {
    vector sums[MAX_OUTPUTS][MAX_LANES];
    vector x[MAX_LANES];
    vector y[MAX_LANES];
    const uint8_t(*tables)[TABLE_BYTES] = pass->tables + first * outputs;
    int i = first;
    if (seeds != NULL) {
      EACH(j, outputs) {
        EACH(u, lanes) {
          vector seed;
          memcpy(&seed, seeds[j] + (t - start) + u * sizeof seed, sizeof seed);
          sums[j][u] = seed;
        }
      }
    } else if (!JOINS_THREE && i < products) {
      load(x, lanes, in[i++] + t);
      EACH(j, outputs)
        EACH(u, lanes) sums[j][u] = product(tables[j], x[u]);
      tables += outputs;
    } else {
      EACH(j, outputs)
        EACH(u, lanes) sums[j][u] = (vector){0};
    }
    for (; JOINS_THREE && i + 1 < products; i += 2, tables += 2 * outputs) {
      load(x, lanes, in[i] + t);
      load(y, lanes, in[i + 1] + t);
      EACH(j, outputs) {
        EACH(u, lanes) sums[j][u] ^= product(tables[j], x[u]) ^ product(tables[outputs + j], y[u]);
      }
    }
    for (; i < products; i++, tables += outputs) {
      load(x, lanes, in[i] + t);
      EACH(j, outputs)
        EACH(u, lanes) sums[j][u] ^= product(tables[j], x[u]);
    }
    for (; i < last; i++, tables += outputs) {
      load(x, lanes, in[i] + t);
      EACH(j, outputs) {
        uint64_t mask;
        memcpy(&mask, tables[j], sizeof mask);
        EACH(u, lanes) sums[j][u] ^= outputs == 1 ? x[u] : x[u] & mask;
      }
    }
    EACH(j, outputs) {
      uint8_t *to = out[j] + (t - start);
      EACH(u, lanes) {
        vector sum = sums[j][u];
        memcpy(to + u * sizeof sum, &sum, sizeof sum);
      }
    }
  }
}

// A set of the L1 cache holds eight lines. Regions that start at about one place in their pages, as
// large Java arrays do, all need the same set at once, and nine or more evict each other.
static bool is_crowded(const struct pass *pass, const uint8_t *const *in, uint8_t *const *out) {
  enum { PAGE = 4096, NEAR = 2 * CACHE_LINE, CROWD = 9 };
  int neighbours = 0;
  for (int i = 0; i < pass->terms + pass->outputs; i++) {
    const uint8_t *region = i < pass->terms ? in[i] : out[i - pass->terms];
    neighbours += ((uintptr_t)region - (uintptr_t)out[0] + NEAR) % PAGE < 2 * NEAR;
  }
  return neighbours >= CROWD;
}

INLINE void run_with(const int outputs, const struct pass *pass, const uint8_t *const *in,
                     uint8_t *const *out, size_t length) {
  if (!SPLITS_CROWDS || outputs == 1 || !is_crowded(pass, in, out)) {
    sweep(outputs, pass, in, 0, pass->terms, NULL, out, 0, length);
    return;
  }
  // Block by block, the first half of the regions is summed here, and seeds the second half.
  _Alignas(CACHE_LINE) uint8_t halves[MAX_OUTPUTS][BLOCK + CACHE_LINE];
  uint8_t *seeds[MAX_OUTPUTS];
  EACH(j, outputs) seeds[j] = halves[j];
  int half = (pass->terms + outputs + 1) / 2;
  for (size_t start = 0, end; start < length; start = end) {
    end = length - start < BLOCK ? length : start + BLOCK;
    uint8_t *to[MAX_OUTPUTS];
    EACH(j, outputs) to[j] = out[j] + start;
    sweep(outputs, pass, in, 0, half, NULL, seeds, start, end);
    sweep(outputs, pass, in, half, pass->terms, seeds, to, start, end);
  }
}

static FEATURES void run(const struct pass *pass, const uint8_t *const *in, uint8_t *const *out,
                         size_t length) {
  switch (pass->outputs) {
    case 1:
      run_with(1, pass, in, out, length);
      break;
    case 2:
      run_with(2, pass, in, out, length);
      break;
    case 3:
      run_with(3, pass, in, out, length);
      break;
    default:
      run_with(MAX_OUTPUTS, pass, in, out, length);
  }
}
