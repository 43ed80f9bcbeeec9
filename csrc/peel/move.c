#include "peel/move.h"

static const double PATCH_FROM = 1e-10;
enum { MOST_PATCHES = 20000 };

bool qc_move_gather(const qc_peel *peel, qc_move *move, int end, const qc_gate *gate, int side, int largest) {
    move->end = end, move->size = move->part_count = 0;
    for (int i = 0; i < gate->arity; i++) {
        if (qc_leg_of(move->wires[side], move->size, qc_wires(gate)[i]) >= 0) continue;
        qc_cluster *part = peel->ends[end].at[side][qc_wires(gate)[i]];
        if (move->size + part->size > largest) return false;
        for (int s = 0; s < 2; s++) memcpy(move->wires[s] + move->size, part->wires[s], part->size * sizeof(int32_t));
        QC_APPEND(move->parts, move->part_count, part);
        move->size += part->size;
    }
    return true;
}

/* The merged matrix comes first in the scratch space, and two more of its size follow. */
static void merge(qc_run *run, qc_peel *peel, qc_move *move) {
    assert(0 < move->size && move->size <= QC_WIDEST);
    size_t count = qc_entries(move->size);
    if (move->size > peel->scratch_wires) {
        peel->scratch = qc_resize(run, peel->scratch, 3 * count, sizeof(cplx));
        peel->scratch_wires = move->size;
    }
    const cplx *so_far = move->parts[0]->matrix;
    int wires = move->parts[0]->size;
    for (int i = 1; i < move->part_count; wires += move->parts[i]->size, i++) {
        cplx *out = peel->scratch + (move->part_count - 1 - i) % 2 * count;
        qc_kron(out, so_far, wires, move->parts[i]->matrix, move->parts[i]->size);
        so_far = out;
    }
    if (move->part_count == 1) memcpy(peel->scratch, so_far, count * sizeof(cplx));
    move->error = (move->part_count - 1) * QC_TIMES_ERROR;
}

/* At the front M becomes b M or M a+, and at the back b+ M or M a. On the column legs, M x is the transpose of x. */
static void absorb(qc_run *run, qc_peel *peel, qc_move *move, int s) {
    qc_side *side = &peel->sides[s];
    int size = move->size, end = move->end;
    int32_t *cursor = side->cursor[end], before[QC_WIDEST];
    for (int leg = 0; leg < size; leg++) before[leg] = cursor[move->wires[s][leg]];
    move->absorbed[s] = 0, move->first[s] = -1;
    for (uint32_t todo = (1u << size) - 1; todo;) {
        int32_t index = qc_ready(side, end, move->wires[s][__builtin_ctz(todo)]);
        todo &= todo - 1;
        if (index < 0) continue;
        const qc_block *block = qc_block_at(side, index);
        int legs[QC_WIDEST], inside = 0;
        if (block->gate.arity > size || block->gate.shape == QC_SYMBOLIC) continue;
        while (inside < block->gate.arity &&
               (legs[inside] = qc_leg_of(move->wires[s], size, qc_wires(&block->gate)[inside])) >= 0)
            inside++;
        if (inside < block->gate.arity) continue;
        for (int i = 0; i < inside; i++) todo |= 1u << legs[i], legs[i] += s == QC_B ? size : 0;
        move->error +=
            qc_apply_block(peel->scratch, 2 * size, block, legs, end == QC_BACK, (s == QC_A) == (end == QC_FRONT));
        qc_take(side, end, index);
        if (!move->absorbed[s]++) move->first[s] = index;
        /* Cursors are out of place here, so a limit may only strike for good: no caller resumes after one. */
        qc_spend(run, 40 + 3 * (int64_t)qc_entries(size));
    }
    for (int leg = 0; leg < size; leg++) {
        move->cursors[s][leg] = cursor[move->wires[s][leg]];
        cursor[move->wires[s][leg]] = before[leg];
    }
}

void qc_move_attempt(qc_run *run, qc_peel *peel, qc_move *move) {
    qc_spend(run, 300 + (2 * move->size + 4) * (int64_t)qc_entries(move->size));
    merge(run, peel, move);
    absorb(run, peel, move, QC_A);
    absorb(run, peel, move, QC_B);
    if (move->size > 1) qc_measure_coupling(peel->scratch, move->size, &move->coupling);
    else move->coupling.strength[0][0] = 1;
}

/* The true matrix is P E, where P is the product that replaces it. So B is A with E, or at the back E+, put in here.
 * Returns the error of that, which comes from taking P+ for the inverse of P. */
static double record_patch(qc_run *run, qc_peel *peel, const qc_move *move, const cplx *product) {
    qc_patch patch = {.end = move->end, .size = move->size, .matrix = QC_NEW(run, cplx, qc_entries(move->size))};
    memcpy(patch.wires, move->wires[QC_A], move->size * sizeof(int32_t));
    memcpy(patch.places, move->cursors[QC_A], move->size * sizeof(int32_t));
    if (move->end == QC_FRONT) qc_adjoint_times(run, patch.matrix, product, peel->scratch, move->size);
    else qc_adjoint_times(run, patch.matrix, peel->scratch, product, move->size);
    QC_PUSH(run, peel->patches, patch);
    return qc_defect(run, product, move->size) + 2 * qc_product_error(move->size) * sqrt(1 << move->size);
}

static int32_t outermost(int end, int32_t a, int32_t b) {
    return a < 0 || (b >= 0 && (end == QC_FRONT ? b < a : b > a)) ? b : a;
}

static void install(qc_run *run, qc_peel *peel, const qc_move *move, const qc_partition *parts, const cplx *factors) {
    qc_frontier *frontier = &peel->ends[move->end];
    int32_t since[2];
    for (int s = 0; s < 2; s++) {
        since[s] = move->first[s];
        for (int i = 0; i < move->part_count; i++) since[s] = outermost(move->end, since[s], move->parts[i]->since[s]);
        for (int leg = 0; leg < move->size; leg++)
            peel->sides[s].cursor[move->end][move->wires[s][leg]] = move->cursors[s][leg];
        peel->sides[s].left -= move->absorbed[s];
        assert(peel->sides[s].left >= 0);
    }
    for (int g = 0; g < parts->count; g++) {
        int size = __builtin_popcount(parts->rows[g]);
        qc_cluster *cluster = qc_resize(run, NULL, 1, sizeof *cluster + qc_entries(size) * sizeof(cplx));
        cluster->size = size, cluster->serial = ++peel->serial;
        memcpy(cluster->matrix, factors, qc_entries(size) * sizeof(cplx));
        factors += qc_entries(size);
        for (int s = 0; s < 2; s++) {
            cluster->since[s] = size > 1 ? since[s] : -1;
            int placed = 0;
            for (int leg = 0; leg < move->size; leg++) {
                if (!((s == QC_A ? parts->columns[g] : parts->rows[g]) >> leg & 1)) continue;
                QC_APPEND(cluster->wires[s], placed, move->wires[s][leg]);
                frontier->at[s][move->wires[s][leg]] = cluster;
            }
            assert(placed == size);
        }
    }
    for (int i = 0; i < move->part_count; i++) qc_free(run, move->parts[i]);
    frontier->ties += move->part_count - parts->count;
}

bool qc_move_commit(qc_run *run, qc_peel *peel, const qc_move *move, const qc_partition *parts) {
    size_t count = qc_entries(move->size);
    cplx *factors = peel->scratch;
    double loss = 0, rounding = move->error * sqrt(1 << move->size);
    if (parts->count > 1) {
        factors += count;
        loss = qc_factor(run, peel->scratch, move->size, parts, factors, factors + count);
        if (loss > peel->threshold) return false;
    }
    bool patched = loss > PATCH_FROM && move->size <= QC_WIDEST_PATCH && peel->patches.count < MOST_PATCHES;
    peel->unpatched += rounding + (patched ? record_patch(run, peel, move, factors + count) : loss);
    assert(loss >= 0 && rounding >= 0);
    peel->lost += rounding + loss;
    peel->largest_loss = fmax(peel->largest_loss, loss);
    install(run, peel, move, parts, factors);
    return true;
}

/* The Frobenius norm of P_b M - sign M P_a, where P is X or Z. */
static double mismatch(const qc_cluster *cluster, const int32_t *wires, bool flip, int sign) {
    size_t column = (size_t)1 << qc_leg_of(cluster->wires[QC_A], cluster->size, wires[QC_A]);
    size_t row = (size_t)1 << (cluster->size + qc_leg_of(cluster->wires[QC_B], cluster->size, wires[QC_B]));
    double sum = 0;
    for (size_t i = 0; i < qc_entries(cluster->size); i++)
        sum += flip ? qc_norm2(cluster->matrix[i ^ row] - cluster->matrix[i ^ column])
                    : qc_norm2(((i & row ? -1 : 1) - (i & column ? -sign : sign)) * cluster->matrix[i]);
    return sqrt(sum) * (1 + 1e-9);
}

/* Both gates are I + (phase - 1) times a product of projectors (I - P) / 2, so this bounds |b M - M a| for any phase.
 */
static double twin_mismatch(const qc_peel *peel, int end, int s, const qc_gate *gate, const qc_gate *twin) {
    if (twin->shape != gate->shape || twin->arity != gate->arity) return INFINITY;
    int sign = 1;
    double total = gate->shape == QC_TURN ? cabs(gate->phase - twin->phase) : 0;
    if (gate->shape == QC_SYMBOLIC) {
        sign = gate->symbol.scale == twin->symbol.scale ? 1 : -1;
        if (gate->symbol.direction != twin->symbol.direction || gate->symbol.scale != sign * twin->symbol.scale)
            return INFINITY;
    }
    for (int i = 0; i < gate->arity; i++) {
        int32_t wires[2];
        wires[s] = qc_wires(gate)[i];
        const qc_cluster *cluster = peel->ends[end].at[s][wires[s]];
        if (gate->arity > 1 && cluster->size > 1) return INFINITY;
        wires[!s] = gate->arity > 1 ? cluster->wires[!s][0] : twin->pair[0];
        int place = qc_leg_of(qc_wires(twin), twin->arity, wires[!s]);
        bool target = gate->shape == QC_FLIP && i == gate->arity - 1;
        if (place < 0 || (target && place != i)) return INFINITY;
        total += mismatch(cluster, wires, target, sign);
    }
    return total;
}

int32_t qc_pass_through(qc_run *run, qc_peel *peel, int end, int s, int32_t index) {
    const qc_gate *gate = &qc_block_at(&peel->sides[s], index)->gate;
    const qc_cluster *cluster = peel->ends[end].at[s][qc_wires(gate)[0]];
    qc_spend(run, (int64_t)gate->arity * gate->arity + 4 * (int64_t)qc_entries(cluster->size));
    for (int leg = 0; leg < cluster->size; leg++) {
        int32_t other = qc_ready(&peel->sides[!s], end, cluster->wires[!s][leg]);
        if (other < 0) continue;
        const qc_gate *twin = &qc_block_at(&peel->sides[!s], other)->gate;
        double loss = twin_mismatch(peel, end, s, gate, twin);
        if (loss > peel->threshold) continue;
        if (gate->shape == QC_SYMBOLIC && gate->symbol.scale != twin->symbol.scale) peel->phase_known = false;
        qc_take(&peel->sides[s], end, index), qc_take(&peel->sides[!s], end, other);
        peel->sides[QC_A].left--, peel->sides[QC_B].left--;
        peel->lost += loss, peel->unpatched += loss;
        return other;
    }
    return -1;
}

bool qc_drop_faint(qc_peel *peel, int end, int s, int32_t index) {
    const qc_gate *gate = &qc_block_at(&peel->sides[s], index)->gate;
    double loss = gate->shape == QC_TURN ? cabs(gate->phase - 1) + QC_ROUNDOFF : INFINITY;
    if (loss > peel->threshold) return false;
    qc_take(&peel->sides[s], end, index);
    peel->sides[s].left--;
    peel->lost += loss, peel->unpatched += loss, peel->largest_loss = fmax(peel->largest_loss, loss);
    return true;
}
