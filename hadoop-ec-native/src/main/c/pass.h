// The kernel's one operation on a part of a matrix: out[j] = XOR over i of M[j][i](in[i]).
#ifndef HADOOP_EC_PASS_H
#define HADOOP_EC_PASS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  // NativeLibrary.java has the same two limits.
  MAX_INPUTS = 32,
  MAX_OUTPUTS = 4,
  MAX_REGIONS = MAX_INPUTS + MAX_OUTPUTS,
  TABLE_BYTES = 32,
  CACHE_LINE = 64,
  // Every loop's step divides this.
  CHUNK = 128,
};

// A term is a region that is read, with a table for each output. The first terms are products. The
// rest have only entries that are 0 or 1, and their tables are masks. An input whose entries are
// all 0 is no term.
struct pass {
  uint8_t set, inputs, outputs, products, terms;
  // By term. The outputs are numbered after the inputs.
  uint8_t region[MAX_REGIONS];
  // By term, and then by output.
  _Alignas(64) uint8_t tables[MAX_REGIONS * MAX_OUTPUTS][TABLE_BYTES];
};

// Takes one pointer for each term and each output, and a whole number of chunks. It reads each
// byte of the terms before it writes that byte of the outputs.
typedef void loop(const struct pass *pass, const uint8_t *const *in, uint8_t *const *out,
                  size_t length);

struct instruction_set {
  const char *name;
  bool (*is_present)(void);
  // Whether a product's table is a bit matrix for GFNI, or has the images of both nibbles.
  bool is_affine;
  loop *run;
};

// The fastest first, and then NULL.
extern const struct instruction_set *const instruction_sets[];

// Fills in a pass, and returns how many of its bytes are in use. The entries go by output and then
// by input, and byte b of one is the image of bit b. A pass that adds keeps what the outputs held.
size_t pass_prepare(struct pass *pass, int set, const uint64_t *entries, int inputs, int outputs,
                    bool adds);

// Takes the inputs and then the outputs, at any alignment. An output may be exactly an input, and
// must not overlap any region otherwise. No byte outside the regions is read or written.
void pass_run(const struct pass *pass, uint8_t *const *regions, size_t length);

// EMULATED builds every instruction set on any processor, from SIMDe. Only tests do that.
#ifdef EMULATED
#define SIMDE_ENABLE_NATIVE_ALIASES
#define HAS_X86 1
#define HAS_NEON 1
#define X86_INTRINSICS "../../test/c/emulated.h"
#define NEON_INTRINSICS <simde/arm/neon.h>
#define TARGET(features)
#define CPU_HAS(feature) true
#else
#ifdef __x86_64__
#define HAS_X86 1
#elif defined(__aarch64__) && !defined(__AARCH64EB__)
#define HAS_NEON 1
#endif
#define X86_INTRINSICS <immintrin.h>
#define NEON_INTRINSICS <arm_neon.h>
#define TARGET(features) __attribute__((target(features)))
// It also asks whether the operating system saves the registers.
#define CPU_HAS(feature) __builtin_cpu_supports(feature)
#endif

#endif
