// Two lookups of a nibble for each product, on 16 bytes.
#include "pass.h"

#ifdef HAS_NEON
#include NEON_INTRINSICS

typedef uint64_t vector __attribute__((vector_size(16)));

// Every AArch64 processor has NEON.
#define FEATURES
#define LANES(outputs) 4
#define JOINS_THREE false
#define SPLITS_CROWDS false

static inline vector product(const uint8_t *table, vector bytes) {
  uint8x16_t low = vandq_u8((uint8x16_t)bytes, vdupq_n_u8(0x0F));
  uint8x16_t high = vshrq_n_u8((uint8x16_t)bytes, 4);
  return (vector)vqtbl1q_u8(vld1q_u8(table), low) ^ (vector)vqtbl1q_u8(vld1q_u8(table + 16), high);
}

#include "loop.h"

static bool is_present(void) { return true; }

const struct instruction_set neon = {"NEON", is_present, false, run};
#endif
