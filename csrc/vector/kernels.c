/* The tile kernel for each instruction set, and the choice among them. */
#include <stdlib.h>

#include "vector/pass.h"

enum { ROWS_AHEAD = 32 }; /* a tile's rows lie too far apart for the processor to fetch them early by itself */

/* A diagonal gate's entry for each lane of one row. False if all are 1. */
static bool find_phases(const qc_placed_gate *placed, size_t start, size_t row, qc_row *phases) {
    bool acts = false;
    for (size_t lane = 0; lane < QC_LANES; lane++) {
        int index = 0;
        for (int i = 0; i < placed->gate->arity; i++) {
            qc_leg_masks leg = placed->legs[i];
            index |= ((lane & leg.lane) || (row & leg.row) || (start & leg.start)) << i;
        }
        cplx phase = placed->gate->matrix[(index << placed->gate->arity) + index];
        phases->real[lane] = creal(phase), phases->imag[lane] = cimag(phase);
        acts |= phase != 1;
    }
    return acts;
}

#define WIDTH 2
#define TARGET
#define NAMED(name) name##_portable
#include "vector/kernel.h"

#ifdef __x86_64__
#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#define NAMED(name) name##_avx2
#include "vector/kernel.h"

#define WIDTH 8
#define TARGET __attribute__((target("avx512f,fma")))
#define NAMED(name) name##_avx512
#include "vector/kernel.h"
#endif

qc_tile_kernel *qc_choose_kernel(void) {
#ifdef __x86_64__
    const char *given = getenv("QCHECK_VECTOR_BITS");
    long bits = given && *given ? strtol(given, NULL, 10) : 512;
    if (bits >= 512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma")) return run_tile_avx512;
    if (bits >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return run_tile_avx2;
#endif
    return run_tile_portable;
}
