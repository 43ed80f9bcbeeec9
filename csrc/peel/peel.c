/* Setting up a peel, and reading its state. */
#include "peel/peel.h"

static void queue_blocks(qc_run *run, qc_side *side, int32_t width) {
    int32_t count = side->blocks.list.count;
    side->starts = QC_NEW(run, int32_t, width + 1);
    for (int end = 0; end < 2; end++) side->cursor[end] = QC_NEW(run, int32_t, width);
    for (int32_t index = 0; index < count; index++) {
        const qc_gate *gate = &qc_block_at(side, index)->gate;
        for (int i = 0; i < gate->arity; i++) side->starts[qc_wires(gate)[i] + 1]++;
    }
    int32_t *next = side->cursor[QC_FRONT];
    for (int32_t wire = 0; wire < width; wire++) side->starts[wire + 1] += next[wire] = side->starts[wire];
    side->queue = QC_NEW(run, int32_t, side->starts[width]);
    for (int32_t index = 0; index < count; index++) {
        const qc_gate *gate = &qc_block_at(side, index)->gate;
        for (int i = 0; i < gate->arity; i++) {
            int32_t wire = qc_wires(gate)[i];
            side->queue[next[wire]] = index;
            next[wire]++;
        }
    }
}

static int64_t count_triples(const qc_ops *ops) {
    int64_t count = 0;
    for (int32_t i = 0; i < ops->count; i++) count += ops->ops[i].arity == 3;
    return count;
}

qc_peel *qc_peel_new(qc_run *run, const qc_ops *a, const qc_symbol *a_symbols, const qc_ops *b,
                     const qc_symbol *b_symbols, int untangle) {
    QC_ENTER(run, NULL);
    qc_peel *peel = QC_NEW(run, qc_peel, 1);
    peel->width = a->width;
    int64_t in_a = count_triples(a), in_b = count_triples(b);
    bool whole = 2 * in_a >= in_b && 2 * in_b >= in_a;
    for (int s = 0; s < 2; s++) {
        qc_side *side = &peel->sides[s];
        side->source = (qc_source){s ? b : a, s ? b_symbols : a_symbols, whole};
        side->blocks = qc_fuse(run, side->source);
        if (untangle) qc_untangle(run, &side->blocks);
        queue_blocks(run, side, peel->width);
        for (int end = 0; end < 2; end++) peel->ends[end].at[s] = QC_NEW(run, qc_cluster *, peel->width);
    }
    return peel;
}

static void restart_end(qc_run *run, qc_peel *peel, int end) {
    qc_frontier *frontier = &peel->ends[end];
    for (int32_t wire = 0; wire < peel->width; wire++) {
        qc_cluster *old = frontier->at[QC_A][wire];
        if (!old) continue;
        for (int leg = 0; leg < old->size; leg++) frontier->at[QC_A][old->wires[QC_A][leg]] = NULL;
        qc_free(run, old);
    }
    frontier->ties = 0;
    for (int32_t wire = 0; wire < peel->width; wire++) {
        qc_cluster *cluster = qc_alloc(run, 1, sizeof *cluster + 4 * sizeof(cplx));
        *cluster = (qc_cluster){.size = 1, .since = {-1, -1}, .serial = ++peel->serial};
        qc_identity(cluster->matrix, 1);
        for (int s = 0; s < 2; s++) {
            qc_side *side = &peel->sides[s];
            cluster->wires[s][0] = end == QC_FRONT ? wire : side->blocks.remainder.output[wire];
            frontier->at[s][cluster->wires[s][0]] = cluster;
            side->cursor[end][wire] = side->starts[wire + (end == QC_BACK)];
        }
    }
}

void qc_peel_restart(qc_run *run, qc_peel *peel, double threshold) {
    QC_ENTER(run, );
    for (int end = 0; end < 2; end++) restart_end(run, peel, end);
    for (int s = 0; s < 2; s++) peel->sides[s].left = peel->sides[s].blocks.list.count;
    while (peel->patches.count) qc_free(run, QC_POP(peel->patches).matrix);
    peel->threshold = threshold;
    peel->forgone = INFINITY;
    peel->lost = peel->sides[QC_A].blocks.remainder.error + peel->sides[QC_B].blocks.remainder.error;
    peel->unpatched = peel->lost, peel->largest_loss = 0;
    peel->phase_known = true;
}

static int32_t wires_left(const qc_side *side, int32_t width) {
    int32_t count = 0;
    for (int32_t wire = 0; side->left && wire < width; wire++) count += qc_head(side, QC_FRONT, wire) >= 0;
    return count;
}

qc_progress qc_peel_progress(const qc_peel *peel) {
    const qc_side *a = &peel->sides[QC_A], *b = &peel->sides[QC_B];
    int32_t in_a = wires_left(a, peel->width), in_b = wires_left(b, peel->width);
    return (qc_progress){
        .blocks = a->blocks.list.count + b->blocks.list.count,
        .blocks_left = a->left + b->left,
        .ties = peel->ends[QC_FRONT].ties + peel->ends[QC_BACK].ties,
        .wires_left = in_a > in_b ? in_a : in_b,
        .largest_loss = peel->largest_loss,
        .error = qc_compounded(peel->lost),
        .forgone = peel->forgone,
    };
}

double qc_phase_error(const qc_peel *peel) {
    double error = peel->sides[QC_A].blocks.remainder.phase_error + peel->sides[QC_B].blocks.remainder.phase_error;
    return peel->phase_known ? error + 64 * QC_ROUNDOFF : INFINITY;
}

void qc_peel_matching(const qc_peel *peel, int32_t *matching) {
    /* The back has not moved, so its clusters say which output each wire is. */
    for (int32_t output = 0; output < peel->width; output++) {
        int32_t wire = peel->sides[QC_B].blocks.remainder.output[output];
        const qc_cluster *cluster = peel->ends[QC_FRONT].at[QC_B][wire];
        int32_t fed_by = cluster->wires[QC_A][qc_leg_of(cluster->wires[QC_B], cluster->size, wire)];
        for (int32_t other = 0; other < peel->width; other++)
            if (peel->sides[QC_A].blocks.remainder.output[(output + other) % peel->width] == fed_by) {
                matching[(output + other) % peel->width] = output;
                break;
            }
    }
}

typedef struct {
    qc_run *run;
    qc_gate_list gates;
} recording;

static void record(void *context, const qc_gate *gate) {
    recording *r = context;
    QC_PUSH(r->run, r->gates, *gate);
}

qc_gate_list qc_list_gates(qc_run *run, const qc_side *side) {
    recording r = {run, {0}};
    qc_free(run, qc_expand(run, side->source, record, &r).output);
    return r.gates;
}

int32_t *qc_last_gates_before(qc_run *run, const qc_peel *peel, int s, int end) {
    const qc_side *side = &peel->sides[s];
    int32_t *last = QC_NEW(run, int32_t, peel->width);
    for (int32_t wire = 0; wire < peel->width; wire++) {
        int32_t cut = side->cursor[end][wire];
        last[wire] = cut > side->starts[wire] ? qc_block_at(side, side->queue[cut - 1])->last_gate : -1;
    }
    return last;
}
