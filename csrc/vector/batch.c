/* Dividing a batch into passes. */
#include "vector/pass.h"

enum { LOW_LEGS = 5 }; /* every tile has these, so that it is read in runs of 512 bytes */

/* Work for every eight amplitudes, on one core with vectors of 256 bits. */
enum { PASS_WORK = 16, DENSE_WORK = 4, DIAGONAL_WORK = 1 };

static void list_terms(qc_batch_gate *gate) {
    int size = 1 << gate->arity;
    for (int row = 0; row < size; row++) {
        int used = 0, unused = size;
        for (int column = 0; column < size; column++) {
            int place = gate->matrix[row * size + column] != 0 ? used++ : --unused;
            gate->columns[row][place] = column;
        }
        if (used > gate->terms) gate->terms = used;
    }
}

double qc_batch_add(qc_run *run, qc_batch *batch, const cplx *matrix, int arity, const int *legs) {
    assert(batch->count < QC_FULL_BATCH && (arity == 1 || (arity == 2 && legs[0] != legs[1])));
    qc_batch_gate gate = {arity, {legs[0], legs[arity - 1]}, .diagonal = true};
    size_t size = (size_t)1 << arity;
    for (size_t i = 0; i < size * size; i++) {
        gate.matrix[i] = matrix[i];
        gate.diagonal &= i % (size + 1) == 0 || matrix[i] == 0;
    }
    list_terms(&gate);
    QC_PUSH(run, *batch, gate);
    /* The kernels add 2n real multiples in turn. As in qc_product_error, those lose sqrt(2n) roundoffs, or none where
     * they are fused with the sum. Of the partial sums, n lose one roundoff, and n that stop halfway lose sqrt(2). */
    return 1.05 * (sqrt(2.0 * (double)size) + (1 + M_SQRT2) * (double)size) * QC_ROUNDOFF;
}

static size_t legs_of(const qc_batch_gate *gate) { return (size_t)1 << gate->legs[0] | (size_t)1 << gate->legs[1]; }

/* Takes each gate that fits and comes after none that was left. Returns the legs that the dense ones need as rows. */
static size_t choose_gates(const qc_batch *batch, bool *taken, int row_bits, qc_pass *pass) {
    size_t rows = 0, blocked = 0;
    pass->count = 0;
    for (int32_t i = 0; i < batch->count; i++) {
        if (taken[i]) continue;
        const qc_batch_gate *gate = &batch->at[i];
        size_t wider = gate->diagonal ? rows : rows | legs_of(gate);
        taken[i] = !(legs_of(gate) & blocked) && __builtin_popcountll(wider) <= row_bits &&
                   __builtin_popcountll(wider >> LOW_LEGS) <= row_bits + QC_LANE_BITS - LOW_LEGS;
        if (!taken[i]) {
            blocked |= legs_of(gate);
            continue;
        }
        rows = wider;
        QC_APPEND(pass->gates, pass->count, (qc_placed_gate){.gate = gate});
    }
    return rows;
}

/* The lowest other legs become the lanes, and then the remaining rows. */
static void lay_out(qc_pass *pass, size_t needed, int bits, int row_bits) {
    int lane_legs[QC_LANE_BITS], row_legs[QC_ROW_BITS], lanes = 0, rows = 0;
    int spare = row_bits - __builtin_popcountll(needed);
    qc_leg_masks masks[64];
    pass->inside = 0;
    for (int leg = 0; leg < bits; leg++) {
        bool is_needed = needed >> leg & 1;
        if (!is_needed && lanes < QC_LANE_BITS) {
            masks[leg] = (qc_leg_masks){.lane = (size_t)1 << lanes};
            QC_APPEND(lane_legs, lanes, leg);
        } else if (is_needed || spare) {
            spare -= !is_needed;
            masks[leg] = (qc_leg_masks){.row = (size_t)1 << rows};
            QC_APPEND(row_legs, rows, leg);
        } else {
            masks[leg] = (qc_leg_masks){.start = (size_t)1 << leg};
        }
        pass->inside |= (size_t)!masks[leg].start << leg;
    }
    assert(lanes == QC_LANE_BITS && rows == row_bits);
    qc_offsets(lane_legs, lanes, pass->lane_offsets);
    qc_offsets(row_legs, rows, pass->row_offsets);
    pass->rows = (size_t)1 << rows, pass->tiles = (size_t)1 << (bits - rows - lanes);
    for (qc_placed_gate *placed = pass->gates; placed < pass->gates + pass->count; placed++)
        for (int i = 0; i < placed->gate->arity; i++) placed->legs[i] = masks[placed->gate->legs[i]];
}

void qc_batch_apply(qc_run *run, qc_batch *batch, cplx *vector, int bits) {
    if (!batch->count) return;
    assert(bits >= QC_BATCH_FROM);
    int row_bits = bits - QC_LANE_BITS < QC_ROW_BITS ? bits - QC_LANE_BITS : QC_ROW_BITS;
    bool taken[QC_FULL_BATCH] = {false};
    qc_pass pass;
    pass.vector = vector;
    for (int32_t left = batch->count; left; left -= pass.count) {
        lay_out(&pass, choose_gates(batch, taken, row_bits, &pass), bits, row_bits);
        assert(pass.count > 0);
        int64_t work = PASS_WORK;
        for (int32_t i = 0; i < pass.count; i++) work += pass.gates[i].gate->diagonal ? DIAGONAL_WORK : DENSE_WORK;
        qc_spend(run, 500 + (work << (bits - 3)));
        qc_run_pass(run, &pass);
    }
    batch->count = 0;
}
