// In place of immintrin.h: SIMDe's portable versions of the instructions that the library uses.
#include <simde/x86/avx512/broadcast.h>
#include <simde/x86/avx512/set1.h>
#include <simde/x86/avx512/shuffle.h>
#include <simde/x86/gfni.h>
