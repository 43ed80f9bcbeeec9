/* When the ends have met, B = A_tail (G+ F) A_head. Bounds how far G+ F is from what the question allows. */
#include "peel/peel.h"

enum { WIDEST_DIAGONALISED = 6, WIDEST_SQUARED = 7 };

static void find_members(qc_run *run, const qc_peel *peel, int32_t wire, qc_ints *members, bool *marks) {
    members->count = 0;
    marks[wire] = true;
    QC_PUSH(run, *members, wire);
    for (int32_t next = 0; next < members->count; next++)
        for (int end = 0; end < 2; end++) {
            const qc_cluster *cluster = peel->ends[end].at[QC_A][members->at[next]];
            for (int leg = 0; leg < cluster->size; leg++) {
                int32_t across = peel->ends[!end].at[QC_B][cluster->wires[QC_B][leg]]->wires[QC_A][0];
                int32_t linked[] = {cluster->wires[QC_A][leg], across};
                for (int i = 0; i < 2; i++) {
                    if (marks[linked[i]]) continue;
                    marks[linked[i]] = true;
                    QC_PUSH(run, *members, linked[i]);
                }
            }
        }
}

qc_difference qc_group_difference(qc_run *run, const qc_peel *peel, int32_t wire, int side, qc_ints *members,
                                  bool *marks) {
    find_members(run, peel, wire, members, marks);
    int size = members->count;
    qc_difference difference = {.size = size};
    if (size > peel->widest_group) return difference;
    cplx *matrix = QC_NEW(run, cplx, qc_entries(size)), *spare = QC_NEW(run, cplx, qc_entries(size));
    int32_t wires[2][QC_WIDEST], renamed[QC_WIDEST];
    matrix[0] = 1;
    for (int i = 0, held = 0; i < size; i++) {
        const qc_cluster *front = peel->ends[QC_FRONT].at[QC_A][members->at[i]];
        if (front->wires[QC_A][0] != members->at[i]) continue;
        qc_kron(spare, matrix, held, front->matrix, front->size);
        for (int s = 0; s < 2; s++) memcpy(wires[s] + held, front->wires[s], front->size * sizeof(int32_t));
        held += front->size;
        memcpy(matrix, spare, qc_entries(held) * sizeof(cplx));
        difference.error += 3 * QC_ROUNDOFF;
    }
    /* G+ turns the other side's legs into legs of this side. */
    int shift = side == QC_A ? size : 0;
    for (int i = 0; i < size; i++) {
        const qc_cluster *back = peel->ends[QC_BACK].at[QC_A][members->at[i]];
        if (back->wires[QC_A][0] != members->at[i]) continue;
        int legs[QC_WIDEST];
        for (int j = 0; j < back->size; j++) {
            legs[j] = qc_leg_of(wires[!side], size, back->wires[!side][j]);
            assert(legs[j] >= 0); /* a group is closed under both ends' clusters */
            renamed[legs[j]] = back->wires[side][j];
            legs[j] += shift;
        }
        qc_spend(run, 200 + (int64_t)(qc_entries(size) << back->size));
        qc_variant(spare, back->matrix, back->size, side == QC_A, true);
        qc_apply(matrix, 2 * size, spare, back->size, legs);
        difference.error += qc_product_error(back->size);
    }
    size_t n = (size_t)1 << size, order[n];
    int sources[QC_WIDEST];
    for (int leg = 0; leg < size; leg++)
        sources[leg] = qc_leg_of(renamed, size, difference.wires[leg] = wires[side][leg]);
    qc_offsets(sources, size, order);
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++)
            spare[row * n + column] = side == QC_A ? matrix[order[row] * n + column] : matrix[row * n + order[column]];
    qc_free(run, matrix);
    difference.matrix = spare;
    difference.error = (difference.error + 8 * QC_ROUNDOFF) * sqrt((double)n);
    return difference;
}

/* A group is within `slack` of the arc, or of the one phase at its centre. `low` bounds the whole distance below. */
typedef struct {
    qc_arc arc;
    double low;
    cplx trace;
} verdict;

/* Compares the columns whose `zero` bits are clear with those of a multiple of the identity. Overwrites the matrix. */
static verdict against_identity(qc_run *run, cplx *m, int wires, size_t zero, double negligible) {
    size_t n = (size_t)1 << wires;
    verdict v = {0};
    double leaks[n], spread = 0;
    for (size_t i = 0; i < n; i++) {
        leaks[i] = 0;
        if (!(i & zero)) v.trace += m[i * n + i] / (double)n, spread = fmax(spread, qc_norm2(m[i * n + i] - m[0]));
    }
    v.arc.centre = carg(v.trace);
    cplx phase = cexp(I * v.arc.centre);
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++) {
            cplx *entry = &m[row * n + column];
            if (column & zero) *entry = 0;
            else if (row == column) *entry -= phase;
            else leaks[column] += qc_norm2(*entry);
        }
    spread = sqrt(spread);
    v.low = spread / (2 + spread);
    for (size_t i = 0; i < n; i++) v.low = fmax(v.low, sqrt(leaks[i]));
    v.arc.slack = qc_norm_bound(run, m, wires, negligible);
    return v;
}

static verdict judge_unitary(qc_run *run, const qc_difference *d, double notable) {
    cplx *copy = QC_NEW(run, cplx, qc_entries(d->size));
    memcpy(copy, d->matrix, qc_entries(d->size) * sizeof(cplx));
    bool narrow = d->size <= WIDEST_DIAGONALISED;
    verdict v = against_identity(run, copy, d->size, 0, narrow ? INFINITY : notable / 100);
    qc_free(run, copy);
    if (narrow && v.arc.slack > 1e-11) {
        qc_arc arc = qc_eigenphases(run, d->matrix, d->size);
        if (arc.slack < v.arc.slack) v.arc = arc;
    }
    return v;
}

/* Projects onto the operators that the output allows: diagonal on measured wires, and the identity on kept ones. */
static verdict judge_output(qc_run *run, const qc_difference *d, size_t measured, size_t discarded) {
    size_t n = (size_t)1 << d->size, kept = (n - 1) & ~measured & ~discarded;
    cplx *m = d->matrix, *allowed = QC_NEW(run, cplx, n * n);
    double share = 1.0 / (1 << __builtin_popcountll(kept));
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++)
            if (!((row ^ column) & ~discarded))
                allowed[(row & ~kept) * n + (column & ~kept)] += share * m[row * n + column];
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++)
            if (!((row ^ column) & ~discarded)) {
                allowed[row * n + column] = allowed[(row & ~kept) * n + (column & ~kept)];
                m[row * n + column] -= allowed[row * n + column];
            }
    double away = qc_norm_bound(run, m, d->size, 1e-12), rounding = qc_product_error(d->size);
    double to_unitary = d->size <= WIDEST_SQUARED ? qc_defect(run, allowed, d->size) : INFINITY;
    if (d->size > WIDEST_SQUARED && !discarded) {
        to_unitary = 0;
        for (size_t i = 0; i < n; i++) to_unitary = fmax(to_unitary, fabs(1 - cabs(allowed[i * n + i])));
    }
    qc_free(run, allowed);
    verdict v = {.arc.slack = away + to_unitary + rounding};
    v.low = qc_length(m, n * n) / sqrt((double)n) - rounding;
    for (size_t row = 0; row < n; row++) v.low = fmax(v.low, qc_length(m + row * n, n) / 2 - rounding);
    return v;
}

static verdict judge(qc_run *run, const qc_difference *d, const int32_t *roles, int end, double notable) {
    if (!d->matrix) return (verdict){.arc.slack = 2};
    size_t with[4] = {0};
    for (int leg = 0; roles && leg < d->size; leg++) with[roles[d->wires[leg]]] |= (size_t)1 << leg;
    qc_spend(run, 10 * (int64_t)qc_entries(d->size));
    if (!roles) return judge_unitary(run, d, notable);
    if (end == QC_BACK) return judge_output(run, d, with[QC_AS_MEASURED], with[QC_AS_DISCARDED]);
    return against_identity(run, d->matrix, d->size, with[QC_AS_ZERO], 1e-12);
}

static double chord(double angle) { return 2 * fabs(sin(angle / 2)); }

/* The eigenphases of a tensor product add, so its arc is the sum of the arcs while that stays below pi. */
static void combine(qc_bounds *bounds, qc_arc total, bool strict, double phase_error) {
    double high = chord(fmin(total.length, 2 * M_PI) / 2);
    double low = chord(fmin(total.length, M_PI) / 2);
    bounds->phase = remainder(total.centre, 2 * M_PI);
    if (strict) {
        double furthest = fabs(bounds->phase) + total.length / 2;
        high = chord(fmin(furthest, M_PI)) + phase_error;
        double ends = fmax(chord(bounds->phase - total.length / 2), chord(bounds->phase + total.length / 2));
        low = fmax(low, ends - phase_error);
    }
    bounds->low = fmax(bounds->low, low - qc_compounded(total.slack));
    bounds->high = high + qc_compounded(total.slack);
}

static qc_bounds close_groups(qc_run *run, qc_peel *peel, const int32_t *roles, int end, bool strict, double notable,
                              qc_group *groups, int32_t *room, int32_t *involved) {
    assert(!peel->sides[QC_A].left && !peel->sides[QC_B].left);
    qc_bounds bounds = {.whole = 1};
    qc_arc total = {.centre = qc_phase_between(peel)};
    cplx trace = cexp(I * total.centre);
    bool *marks = QC_NEW(run, bool, peel->width);
    qc_ints members = {0};
    double error = peel->lost;
    int32_t listed = 0;
    for (int32_t wire = 0; wire < peel->width; wire++) {
        if (marks[wire]) continue;
        qc_difference d = qc_group_difference(run, peel, wire, QC_A, &members, marks);
        verdict v = judge(run, &d, roles, end, notable);
        qc_free(run, d.matrix);
        bounds.whole &= d.matrix != NULL;
        error += d.error + 32 * QC_ROUNDOFF;
        trace *= v.trace;
        total.centre = remainder(total.centre + v.arc.centre, 2 * M_PI);
        total.length += v.arc.length, total.slack += v.arc.slack;
        qc_group group = {wire, d.size, fmax(v.low, chord(v.arc.length / 2) - v.arc.slack), 0};
        group.high = fmin(2, chord(v.arc.length / 2) + v.arc.slack);
        bounds.low = fmax(bounds.low, group.low);
        if (group.high <= notable) continue;
        if (listed < *room) QC_APPEND(groups, listed, group);
        for (int32_t i = 0; i < members.count; i++) involved[members.at[i]] = 1;
    }
    *room = listed;
    /* A lower bound from one group leans on the others being unitary, which costs the running bound twice more. */
    bounds.low -= 2 * qc_compounded(error);
    combine(&bounds, total, strict, qc_phase_error(peel));
    bounds.low = fmax(0, bounds.low * (1 - 1e-9) - qc_compounded(error));
    bounds.high = fmin(2, bounds.high * (1 + 1e-9) + qc_compounded(error));
    bounds.trace_real = creal(trace), bounds.trace_imag = cimag(trace);
    bounds.phase_known = isfinite(qc_phase_error(peel));
    assert(bounds.low <= bounds.high || roles);
    qc_free(run, marks), qc_free(run, members.at);
    return bounds;
}

qc_bounds qc_peel_close(qc_run *run, qc_peel *peel, const int32_t *roles, int end, int strict_phase, double notable,
                        qc_group *groups, int32_t *room, int32_t *involved) {
    QC_ENTER(run, (qc_bounds){0});
    int32_t *by_wire = roles ? QC_NEW(run, int32_t, peel->width) : NULL;
    for (int32_t named = 0; roles && named < peel->width; named++)
        by_wire[end == QC_BACK ? peel->sides[QC_A].blocks.remainder.output[named] : named] = roles[named];
    qc_bounds bounds = close_groups(run, peel, by_wire, end, strict_phase, notable, groups, room, involved);
    qc_free(run, by_wire);
    return bounds;
}
