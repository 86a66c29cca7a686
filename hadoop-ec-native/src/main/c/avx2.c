// Two lookups of a nibble for each product, on 32 bytes.
#include "pass.h"

#ifdef HAS_X86
#include X86_INTRINSICS

typedef uint64_t vector __attribute__((vector_size(32)));

#define FEATURES TARGET("avx2")
#define LANES(outputs) ((outputs) == 1 ? 4 : 2)
#define JOINS_THREE false
#define SPLITS_CROWDS true

static inline FEATURES vector look_up(const uint8_t *table, vector nibbles) {
  __m256i both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
  return (vector)_mm256_shuffle_epi8(both, (__m256i)(nibbles & 0x0F0F0F0F0F0F0F0F));
}

static inline FEATURES vector product(const uint8_t *table, vector bytes) {
  return look_up(table, bytes) ^ look_up(table + 16, bytes >> 4);
}

#include "loop.h"

static bool is_present(void) { return CPU_HAS("avx2"); }

const struct instruction_set avx2 = {"AVX2", is_present, false, run};
#endif
