/* One pass over a vector. In a tile, three legs that no dense gate touches number the lanes, and the others the rows.
 */
#pragma once
#include "vector/batch.h"

enum { QC_LANE_BITS = 3, QC_LANES = 1 << QC_LANE_BITS, QC_ROW_BITS = 11 }; /* a tile takes 256 kB */

typedef struct {
    _Alignas(64) double real[QC_LANES];
    double imag[QC_LANES];
} qc_row;

/* A leg is one bit of a lane's number, of a row's number, or of where the tile starts. The other two masks are 0. */
typedef struct {
    size_t lane, row, start;
} qc_leg_masks;

typedef struct {
    const qc_batch_gate *gate;
    qc_leg_masks legs[2];
} qc_placed_gate;

typedef struct {
    cplx *vector;
    size_t inside; /* the legs of a tile */
    size_t tiles, rows;
    size_t lane_offsets[QC_LANES], row_offsets[1 << QC_ROW_BITS];
    int32_t count;
    qc_placed_gate gates[QC_FULL_BATCH];
} qc_pass;

/* Takes the tile at `start` through the pass's gates. */
typedef void qc_tile_kernel(const qc_pass *pass, size_t start, qc_row *tile);

/* The widest that this processor has, unless QCHECK_VECTOR_BITS is less. */
qc_tile_kernel *qc_choose_kernel(void);

void qc_run_pass(qc_run *run, const qc_pass *pass);
