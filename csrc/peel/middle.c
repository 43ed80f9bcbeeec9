/* What peeling left, as ops again, for the exact method. */
#include "peel/peel.h"

static void append(qc_ops *out, qc_op op, const int32_t *wires, const int32_t *renamed) {
    op.first = out->wire_count;
    for (int i = 0; i < op.arity; i++) QC_APPEND(out->wires, out->wire_count, renamed ? renamed[wires[i]] : wires[i]);
    QC_APPEND(out->ops, out->count, op);
}

/* A gate from an op that an end cuts through. */
static void append_piece(qc_ops *out, const qc_gate *gate, int32_t origin, const int32_t *renamed) {
    qc_op op = {.kind = gate->shape == QC_HADAMARD ? QC_H : QC_X, .arity = gate->arity, .origin = origin};
    if (gate->shape == QC_TURN) {
        op.kind = QC_PHASE, op.angle = out->angle_count, op.quarters = 4;
        QC_APPEND(out->angles, out->angle_count, (qc_angle){0, 1, carg(gate->phase), 0, -1, 0x1p-46});
    }
    append(out, op, qc_wires(gate), renamed);
}

/* Single-wire gates that open the middle go into the gauge, since only together are they likely to be exact.
 * Sets busy[w] for each of the side's wires that is left with a gate. */
static void export_side(qc_run *run, const qc_peel *peel, int s, qc_ops *out, cplx *gauges, const int32_t *renamed,
                        bool *busy) {
    const qc_side *side = &peel->sides[s];
    qc_gate_list gates = qc_list_gates(run, side);
    int32_t *head = qc_last_gates_before(run, peel, s, QC_FRONT), *middle = qc_last_gates_before(run, peel, s, QC_BACK);
    out->count = out->wire_count = 0, out->angle_count = side->source.ops->angle_count;
    for (int32_t start = 0, stop; start < gates.count; start = stop) {
        const qc_op *op = &side->source.ops->ops[gates.at[start].op];
        bool whole = true;
        for (stop = start; stop < gates.count && gates.at[stop].op == gates.at[start].op; stop++)
            whole &= stop > head[qc_wires(&gates.at[stop])[0]] && stop <= middle[qc_wires(&gates.at[stop])[0]];
        whole &= op->arity > 1 || busy[gates.at[start].pair[0]];
        if (whole) append(out, *op, side->source.ops->wires + op->first, renamed);
        for (int32_t index = start; index < stop; index++) {
            const qc_gate *gate = &gates.at[index];
            int32_t wire = qc_wires(gate)[0];
            if (index <= head[wire] || index > middle[wire]) continue;
            if (!whole && gate->arity == 1 && !busy[wire]) {
                qc_apply_gate(gauges + 4 * (renamed ? renamed[wire] : wire), 2, gate, &(int){s == QC_B}, s == QC_A);
                continue;
            }
            if (!whole) append_piece(out, gate, op->origin, renamed);
            for (int i = 0; i < gate->arity; i++) busy[qc_wires(gate)[i]] = true;
        }
    }
    qc_free(run, gates.at), qc_free(run, head), qc_free(run, middle);
}

void qc_peel_middle(qc_run *run, qc_peel *peel, qc_ops *middles, double *gauges, int32_t *sources) {
    QC_ENTER(run, );
    int32_t width = peel->width, *holder = QC_NEW(run, int32_t, width);
    cplx *before = (cplx *)gauges, *after = before + 4 * width;
    bool *busy = QC_NEW(run, bool, 2 * width);
    for (int32_t wire = 0; wire < width; wire++) {
        const qc_cluster *front = peel->ends[QC_FRONT].at[QC_A][wire];
        holder[front->wires[QC_B][0]] = wire;
        memcpy(before + 4 * wire, front->matrix, 4 * sizeof(cplx));
    }
    export_side(run, peel, QC_A, &middles[QC_A], before, NULL, busy);
    export_side(run, peel, QC_B, &middles[QC_B], before, holder, busy + width);
    for (int32_t wire = 0; wire < width; wire++) {
        const qc_cluster *back = peel->ends[QC_BACK].at[QC_A][wire];
        cplx *last = after + 4 * wire, *first = before + 4 * (sources[wire] = holder[back->wires[QC_B][0]]);
        qc_variant(last, back->matrix, 1, true, true);
        if (busy[width + back->wires[QC_B][0]]) continue;
        qc_adjoint_times(run, last, back->matrix, first, 1);
        qc_identity(first, 1);
    }
    qc_free(run, holder), qc_free(run, busy);
}
