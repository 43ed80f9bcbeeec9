/* A tile kernel on vectors of WIDTH doubles. kernels.c includes this once for each instruction set, with TARGET and a
 * NAMED that keeps their names apart. */

typedef double NAMED(lanes) __attribute__((vector_size(8 * WIDTH), may_alias));
#define LANES(plane, lane) (*(NAMED(lanes) *)&(plane)[lane])

/* A matrix of `size` by `size` on the rows at[0 .. size) after `first`. */
TARGET static inline __attribute__((always_inline)) void NAMED(mix)(qc_row *restrict first, const size_t *at,
                                                                    const cplx *restrict matrix, int size) {
    for (int lane = 0; lane < QC_LANES; lane += WIDTH) {
        NAMED(lanes) real[4], imag[4];
        for (int k = 0; k < size; k++)
            real[k] = LANES(first[at[k]].real, lane), imag[k] = LANES(first[at[k]].imag, lane);
        for (int i = 0; i < size; i++) {
            const cplx *g = matrix + size * i;
            NAMED(lanes) x = creal(g[0]) * real[0], y = creal(g[0]) * imag[0];
            x -= cimag(g[0]) * imag[0], y += cimag(g[0]) * real[0];
            for (int k = 1; k < size; k++) {
                x += creal(g[k]) * real[k], y += creal(g[k]) * imag[k];
                x -= cimag(g[k]) * imag[k], y += cimag(g[k]) * real[k];
            }
            LANES(first[at[i]].real, lane) = x, LANES(first[at[i]].imag, lane) = y;
        }
    }
}

/* A 4 by 4 matrix with few `terms` in a row, like a CNOT among phases. Leaving zeros out adds no rounding. */
TARGET static inline __attribute__((always_inline)) void
NAMED(mix_sparse)(qc_row *restrict tile, size_t rows, const size_t *at, const qc_batch_gate *gate, int terms) {
    size_t mask = at[3], from[4][2];
    cplx g[4][2];
    for (int i = 0; i < 4; i++)
        for (int k = 0; k < terms; k++)
            from[i][k] = at[gate->columns[i][k]], g[i][k] = gate->matrix[4 * i + gate->columns[i][k]];
    for (size_t row = 0; row < rows; row = ((row | mask) + 1) & ~mask)
        for (int lane = 0; lane < QC_LANES; lane += WIDTH) {
            qc_row *first = tile + row;
            NAMED(lanes) x[4], y[4];
            for (int i = 0; i < 4; i++)
                for (int k = 0; k < terms; k++) {
                    NAMED(lanes) real = LANES(first[from[i][k]].real, lane), imag = LANES(first[from[i][k]].imag, lane);
                    if (k) x[i] += creal(g[i][k]) * real, y[i] += creal(g[i][k]) * imag;
                    else x[i] = creal(g[i][k]) * real, y[i] = creal(g[i][k]) * imag;
                    x[i] -= cimag(g[i][k]) * imag, y[i] += cimag(g[i][k]) * real;
                }
            for (int i = 0; i < 4; i++) LANES(first[at[i]].real, lane) = x[i], LANES(first[at[i]].imag, lane) = y[i];
        }
}

TARGET static void NAMED(apply_dense)(const qc_placed_gate *placed, qc_row *tile, size_t rows) {
    size_t a = placed->legs[0].row, b = placed->legs[1].row, mask = a | b, at[] = {0, a, b, mask};
    assert(__builtin_popcountll(mask) == placed->gate->arity);
    if (placed->gate->arity == 1)
        for (size_t row = 0; row < rows; row = ((row | mask) + 1) & ~mask)
            NAMED(mix)(tile + row, at, placed->gate->matrix, 2);
    else if (placed->gate->terms == 1) NAMED(mix_sparse)(tile, rows, at, placed->gate, 1);
    else if (placed->gate->terms == 2) NAMED(mix_sparse)(tile, rows, at, placed->gate, 2);
    else
        for (size_t row = 0; row < rows; row = ((row | mask) + 1) & ~mask)
            NAMED(mix)(tile + row, at, placed->gate->matrix, 4);
}

TARGET static void NAMED(apply_diagonal)(const qc_placed_gate *placed, qc_row *tile, size_t rows, size_t start) {
    size_t mask = placed->legs[0].row | placed->legs[1].row, fixed = 0;
    do {
        qc_row phases;
        if (!find_phases(placed, start, fixed, &phases)) continue;
        for (size_t row = 0; row < rows; row = ((row | mask) + 1) & ~mask)
            for (int lane = 0; lane < QC_LANES; lane += WIDTH) {
                qc_row *own = &tile[row | fixed];
                NAMED(lanes) x = LANES(own->real, lane), y = LANES(own->imag, lane);
                LANES(own->real, lane) = x * LANES(phases.real, lane) - y * LANES(phases.imag, lane);
                LANES(own->imag, lane) = y * LANES(phases.real, lane) + x * LANES(phases.imag, lane);
            }
    } while ((fixed = (fixed - mask) & mask));
}

TARGET static void NAMED(run_tile)(const qc_pass *pass, size_t start, qc_row *restrict tile) {
    cplx *restrict vector = pass->vector + start;
    size_t lanes[QC_LANES], rows = pass->rows;
    memcpy(lanes, pass->lane_offsets, sizeof lanes);
    for (size_t row = 0; row < rows; row++) {
        const cplx *from = vector + pass->row_offsets[row];
        const cplx *soon = vector + pass->row_offsets[(row + ROWS_AHEAD) & (rows - 1)];
        for (int i = 0; i < QC_LANES; i++) __builtin_prefetch(soon + lanes[i], 0, 2);
        for (int i = 0; i < QC_LANES; i++)
            tile[row].real[i] = creal(from[lanes[i]]), tile[row].imag[i] = cimag(from[lanes[i]]);
    }
    for (const qc_placed_gate *placed = pass->gates; placed < pass->gates + pass->count; placed++)
        if (placed->gate->diagonal) NAMED(apply_diagonal)(placed, tile, rows, start);
        else NAMED(apply_dense)(placed, tile, rows);
    for (size_t row = 0; row < rows; row++) {
        cplx *to = vector + pass->row_offsets[row];
        for (int i = 0; i < QC_LANES; i++) to[lanes[i]] = CMPLX(tile[row].real[i], tile[row].imag[i]);
    }
}

#undef LANES
#undef NAMED
#undef TARGET
#undef WIDTH
