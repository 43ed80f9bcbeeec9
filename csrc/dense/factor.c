#include "dense/factor.h"

enum { LONGEST = 1 << QC_WIDEST };

/* A slice passes its noise on to the next split, where it can grow. A refit damps it before it outweighs the rounding.
 */
static const double REFIT_FROM = 2e-15;

/* Two Hermitian probes along axes that no gate set favours. */
static const cplx PROBE_IN[] = {0.5413, 0.6127 - 0.5758 * I, 0.6127 + 0.5758 * I, -0.5413};
static const cplx PROBE_OUT[] = {-0.4561, 0.7312 + 0.5073 * I, 0.7312 - 0.5073 * I, 0.4561};

/* Both vectors of a pair are stored together, so that a leg l is bit l + 1. */
static void times(cplx *restrict out, const cplx *matrix, const cplx *restrict pair, size_t n) {
    for (size_t row = 0; row < n; row++) {
        cplx u = 0, v = 0;
        for (size_t i = 0; i < n; i++)
            u += matrix[row * n + i] * pair[2 * i], v += matrix[row * n + i] * pair[2 * i + 1];
        out[2 * row] = u, out[2 * row + 1] = v;
    }
}

static void probed(cplx *out, const cplx *pair, int wires, const cplx *probe, int leg) {
    memcpy(out, pair, sizeof *out << (wires + 1));
    qc_apply(out, wires + 1, probe, 1, &(int){leg + 1});
}

/* Legs i and j lie in different factors exactly when M p_j M+ commutes with q_i. Test that between random vectors. */
void qc_measure_coupling(const cplx *matrix, int wires, qc_coupling *coupling) {
    size_t n = (size_t)1 << wires;
    cplx pair[2 * n], pulled[2 * n], moved[2 * n], pushed[2 * n], outputs[wires][2 * n];
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * n; i++) {
        uint64_t word = qc_random(&seed);
        pair[i] = CMPLX((int32_t)word * 0x1p-31, (int32_t)(word >> 32) * 0x1p-31);
        pulled[i] = 0;
    }
    for (size_t row = 0; row < n; row++)
        for (size_t i = 0; i < n; i++) {
            pulled[2 * i] += conj(matrix[row * n + i]) * pair[2 * row];
            pulled[2 * i + 1] += conj(matrix[row * n + i]) * pair[2 * row + 1];
        }
    for (int i = 0; i < wires; i++) probed(outputs[i], pair, wires, PROBE_OUT, i);
    for (int j = 0; j < wires; j++) {
        probed(moved, pulled, wires, PROBE_IN, j);
        times(pushed, matrix, moved, n);
        for (int i = 0; i < wires; i++) {
            cplx sum = 0;
            for (size_t x = 0; x < 2 * n; x += 2)
                sum += conj(pushed[x]) * outputs[i][x + 1] - conj(outputs[i][x]) * pushed[x + 1];
            coupling->strength[i][j] = sqrt(qc_norm2(sum) / (double)n);
        }
    }
}

qc_partition qc_partition_legs(const qc_coupling *coupling, int wires, double cutoff) {
    qc_partition parts = {0};
    uint32_t all = (1u << wires) - 1, reach[QC_WIDEST] = {0};
    for (int i = 0; i < wires; i++)
        for (int j = 0; j < wires; j++) reach[i] |= (uint32_t)(coupling->strength[i][j] > cutoff) << j;
    for (uint32_t left = all; left;) {
        uint32_t rows = left & -left, columns = 0;
        for (uint32_t before = 0; rows != before;) {
            before = rows;
            for (int i = 0; i < wires; i++)
                if (rows >> i & 1 || reach[i] & columns) rows |= 1u << i, columns |= reach[i];
            for (int i = 0; i < wires; i++) rows |= (uint32_t)((reach[i] & columns) != 0) << i;
        }
        int size = __builtin_popcount(rows);
        if (size != __builtin_popcount(columns))
            return (qc_partition){.count = 1, .largest = wires, .columns = {all}, .rows = {all}};
        for (int i = 0; i < wires; i++)
            for (int j = 0; j < wires; j++)
                if (rows >> i & ~columns >> j & 1 && coupling->strength[i][j] > parts.strongest_cut)
                    parts.strongest_cut = coupling->strength[i][j];
        parts.rows[parts.count] = rows, parts.columns[parts.count] = columns;
        parts.count++;
        if (size > parts.largest) parts.largest = size;
        left &= ~rows;
    }
    return parts;
}

/* For each index of the whole, the index of one factor: the bits in `legs`, packed. */
static void packed_indices(uint16_t *packed, int wires, uint32_t legs) {
    packed[0] = 0;
    for (int leg = 0, next = 0; leg < wires; leg++) {
        int bit = legs >> leg & 1 ? 1 << next++ : 0;
        for (int i = 0; i < 1 << leg; i++) packed[(1 << leg) + i] = (uint16_t)(packed[i] | bit);
    }
}

typedef struct {
    int wires;
    cplx *entries;
    uint16_t rows[LONGEST], columns[LONGEST];
} factor;

static inline cplx *entry(const factor *f, size_t row, size_t column) {
    return &f->entries[((size_t)f->rows[row] << f->wires) + f->columns[column]];
}

static void normalise(factor *f) {
    size_t count = qc_entries(f->wires);
    double scale = sqrt(1 << f->wires) / qc_length(f->entries, count);
    for (size_t i = 0; i < count; i++) f->entries[i] *= scale;
}

/* One Newton step towards the nearest unitary: F (3 - F+ F) / 2. */
static void polish(qc_run *run, factor *f) {
    size_t count = qc_entries(f->wires);
    cplx *gram = QC_NEW(run, cplx, 2 * count), *adjoint = gram + count;
    qc_adjoint_times(run, gram, f->entries, f->entries, f->wires);
    for (size_t i = 0; i < count; i++) gram[i] = (i >> f->wires == i % (1u << f->wires) ? 1.5 : 0) - gram[i] / 2;
    qc_variant(adjoint, f->entries, f->wires, true, true);
    qc_adjoint_times(run, f->entries, adjoint, gram, f->wires);
    qc_free(run, gram);
}

/* The best factor number `which`, given the others. */
static void refit(qc_run *run, const cplx *matrix, size_t n, factor *factors, int count, int which) {
    factor *f = &factors[which];
    memset(f->entries, 0, qc_entries(f->wires) * sizeof(cplx));
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++) {
            cplx term = matrix[row * n + column];
            for (int other = 0; other < count; other++)
                if (other != which) term *= conj(*entry(&factors[other], row, column));
            *entry(f, row, column) += term;
        }
    normalise(f);
    if (f->wires < 8) polish(run, f), normalise(f);
}

/* Multiplies the factors out, gives the first one the phase that fits best, and leaves the error in `error`. */
static double compare(const cplx *matrix, size_t n, factor *factors, int count, cplx *product, cplx *error) {
    cplx overlap = 0;
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++) {
            cplx term = *entry(&factors[0], row, column);
            for (int other = 1; other < count; other++) term *= *entry(&factors[other], row, column);
            product[row * n + column] = term;
            overlap += conj(term) * matrix[row * n + column];
        }
    cplx phase = overlap / sqrt(qc_norm2(overlap) + 1e-300);
    for (size_t i = 0; i < qc_entries(factors[0].wires); i++) factors[0].entries[i] *= phase;
    for (size_t i = 0; i < n * n; i++) error[i] = matrix[i] - (product[i] *= phase);
    return qc_length(error, n * n);
}

double qc_factor(qc_run *run, const cplx *matrix, int wires, const qc_partition *parts, cplx *out, cplx *product) {
    size_t n = (size_t)1 << wires, pivot = 0;
    qc_spend(run, 100 + 6 * (int64_t)(n * n) * parts->count);
    for (size_t i = 1; i < n * n; i++)
        if (qc_norm2(matrix[i]) > qc_norm2(matrix[pivot])) pivot = i;

    /* In a product, the slice through the largest entry along one factor's legs is that factor, up to scale. */
    factor factors[QC_WIDEST];
    for (int g = 0; g < parts->count; g++) {
        factor *f = &factors[g];
        uint32_t rows = parts->rows[g], columns = parts->columns[g];
        f->wires = __builtin_popcount(rows), f->entries = out;
        packed_indices(f->rows, wires, rows);
        packed_indices(f->columns, wires, columns);
        size_t legs = (size_t)rows << wires | columns, subset = 0;
        do *out++ = matrix[(pivot & ~legs) | subset];
        while ((subset = (subset - legs) & legs));
        normalise(f);
    }

    cplx small[64], *error = wires <= 3 ? small : QC_NEW(run, cplx, n * n);
    double loss = compare(matrix, n, factors, parts->count, product, error);
    if (loss > REFIT_FROM * (double)n) {
        for (int g = 0; g < parts->count; g++) refit(run, matrix, n, factors, parts->count, g);
        compare(matrix, n, factors, parts->count, product, error);
        loss = qc_norm_bound(run, error, wires, 1e-12);
    }
    if (error != small) qc_free(run, error);
    loss = loss * (1 + 1e-9) + (parts->count + 1) * QC_TIMES_ERROR * sqrt((double)n);
    return loss < 1 ? loss : INFINITY; /* also when it is not a number */
}
