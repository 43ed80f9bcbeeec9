/* A fence is two flips in A under all the wires, in their order. They cancel, but no end can get past them. */
#include "peel/peel.h"

static bool is_post(const qc_peel *peel, int32_t index) {
    if (index < 0) return false;
    const qc_gate *gate = &qc_block_at(&peel->sides[QC_A], index)->gate;
    bool whole = gate->shape == QC_FLIP && gate->arity == peel->width;
    for (int32_t wire = 0; whole && wire < peel->width; wire++) whole = qc_wires(gate)[wire] == wire;
    return whole;
}

int qc_peel_lift_fence(qc_peel *peel) {
    qc_side *a = &peel->sides[QC_A];
    int32_t first = qc_ready(a, QC_FRONT, 0), second = a->cursor[QC_FRONT][0] + 1;
    if (!is_post(peel, first) || second >= a->cursor[QC_BACK][0] || a->queue[second] != first + 1) return false;
    if (!is_post(peel, first + 1)) return false;
    qc_take(a, QC_FRONT, first), qc_take(a, QC_FRONT, first + 1);
    a->left -= 2;
    return true;
}
