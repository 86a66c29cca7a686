// Two lookups of a nibble for each product, on 64 bytes.
#include "pass.h"

#ifdef HAS_X86
#include X86_INTRINSICS

typedef uint64_t vector __attribute__((vector_size(64)));

#define FEATURES TARGET("avx512f,avx512bw")
#define LANES(outputs) 2
// The three-way XOR already joins a product's two lookups with its sum.
#define JOINS_THREE false
#define SPLITS_CROWDS false

static inline FEATURES vector look_up(const uint8_t *table, vector nibbles) {
  __m512i all = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
  return (vector)_mm512_shuffle_epi8(all, (__m512i)(nibbles & 0x0F0F0F0F0F0F0F0F));
}

static inline FEATURES vector product(const uint8_t *table, vector bytes) {
  return look_up(table, bytes) ^ look_up(table + 16, bytes >> 4);
}

#include "loop.h"

static bool is_present(void) { return CPU_HAS("avx512f") && CPU_HAS("avx512bw"); }

const struct instruction_set avx512 = {"AVX-512", is_present, false, run};
#endif
