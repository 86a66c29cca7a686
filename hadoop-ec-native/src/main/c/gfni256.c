// One instruction for each product, on 32 bytes.
#include "pass.h"

#ifdef HAS_X86
#include <string.h>
#include X86_INTRINSICS

typedef uint64_t vector __attribute__((vector_size(32)));

#define FEATURES TARGET("gfni,avx2")
#define LANES(outputs) ((outputs) <= 2 ? 4 : 2)
#define JOINS_THREE false
#define SPLITS_CROWDS false

static inline FEATURES vector product(const uint8_t *table, vector bytes) {
  int64_t matrix;
  memcpy(&matrix, table, sizeof matrix);
  return (vector)_mm256_gf2p8affine_epi64_epi8((__m256i)bytes, _mm256_set1_epi64x(matrix), 0);
}

#include "loop.h"

static bool is_present(void) { return CPU_HAS("gfni") && CPU_HAS("avx2"); }

const struct instruction_set gfni256 = {"GFNI with AVX2", is_present, true, run};
#endif
