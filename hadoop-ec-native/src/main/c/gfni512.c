// One instruction for each product, on 64 bytes.
#include "pass.h"

#ifdef HAS_X86
#include <string.h>
#include X86_INTRINSICS

typedef uint64_t vector __attribute__((vector_size(64)));

#define FEATURES TARGET("gfni,avx512f,avx512bw")
#define LANES(outputs) 2
#define JOINS_THREE true
#define SPLITS_CROWDS false

static inline FEATURES vector product(const uint8_t *table, vector bytes) {
  int64_t matrix;
  memcpy(&matrix, table, sizeof matrix);
  return (vector)_mm512_gf2p8affine_epi64_epi8((__m512i)bytes, _mm512_set1_epi64(matrix), 0);
}

#include "loop.h"

static bool is_present(void) {
  return CPU_HAS("gfni") && CPU_HAS("avx512f") && CPU_HAS("avx512bw");
}

const struct instruction_set gfni512 = {"GFNI with AVX-512", is_present, true, run};
#endif
