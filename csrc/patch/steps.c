#include "patch/steps.h"

#include "dense/factor.h"

typedef struct {
    qc_run *run;
    qc_strands *out;
    bool suspect;
    int32_t (*after)[2]; /* by gate: the next gate on each of its wires */
    int32_t *renamed;    /* by raw wire */
    int32_t *run_end;    /* by raw wire: the last gate of the run of two-wire gates that it is in */
    enum { KEPT, CROSSED, DISSOLVED } * fate;
} listing;

void qc_apply_step(cplx *vector, int bits, const qc_link *step, const int *legs, bool conjugated) {
    if (step->arity == 1) {
        cplx variant[4];
        qc_variant(variant, step->matrix, 1, false, conjugated);
        qc_apply(vector, bits, variant, 1, legs);
    } else if (step->shape == QC_CROSS) {
        for (int i = 0; i < 3; i++) qc_apply_flip(vector, bits, (size_t)1 << legs[i % 2], legs[1 - i % 2]);
    } else {
        qc_gate gate = {.shape = step->shape, .arity = 2, .phase = step->matrix[0]};
        qc_apply_gate(vector, bits, &gate, legs, conjugated);
    }
}

static qc_link *add(listing *l, int arity, int shape, const int32_t *raw, int32_t first, int32_t last) {
    qc_link step = {.arity = arity, .shape = shape, .first = first, .last = last, .matrix = {1, 0, 0, 1}};
    for (int i = 0; i < (arity ? arity : 1); i++) {
        step.raw[i] = raw[i];
        step.wires[i] = l->renamed[step.raw[i]];
    }
    QC_PUSH(l->run, l->out->steps, step);
    l->out->pairs += arity == 2;
    return &l->out->steps.at[l->out->steps.count - 1];
}

static void exchange(listing *l, const int32_t *pair) {
    int32_t first = l->renamed[pair[0]];
    l->renamed[pair[0]] = l->renamed[pair[1]], l->renamed[pair[1]] = first;
}

/* Multiplies out the gates on one pair of wires from `index` to the last that has both, which it returns.
 * Counts those that have both. */
static int32_t multiply_run(const listing *l, int32_t index, cplx *matrix, int32_t *count) {
    const qc_gate_list *gates = &l->out->gates;
    const int32_t *pair = gates->at[index].pair;
    qc_identity(matrix, 2);
    for (*count = 1;; ++*count) {
        const qc_gate *gate = &gates->at[index];
        int turned = gate->pair[0] != pair[0];
        qc_apply_gate(matrix, 4, gate, (int[]){2 + turned, 3 - turned}, false);
        int32_t next[2];
        for (int leg = 0; leg < 2; leg++)
            for (next[leg] = l->after[index][leg ^ turned]; next[leg] >= 0 && gates->at[next[leg]].arity == 1;)
                next[leg] = l->after[next[leg]][0];
        if (next[0] < 0 || next[0] != next[1]) return index;
        for (int leg = 0; leg < 2; leg++)
            for (int32_t at = l->after[index][leg ^ turned]; at != next[0]; at = l->after[at][0])
                qc_apply_gate(matrix, 4, &gates->at[at], &(int){2 + leg}, false);
        index = next[0];
    }
}

/* A run that entangles less when a swap follows it becomes a relabelling, and one that entangles nothing dissolves. */
static void open_run(listing *l, int32_t index) {
    const int32_t *pair = l->out->gates.at[index].pair;
    cplx matrix[16], factors[16], product[16];
    int32_t count, last = multiply_run(l, index, matrix, &count);
    double strength = qc_entangling_strength(matrix, false), crossed = qc_entangling_strength(matrix, true);
    int fate = crossed < strength - 1e-4 ? CROSSED : KEPT;
    qc_partition apart = {.count = 2, .largest = 1, .columns = {1, 2}, .rows = {1 + fate, 2 - fate}};
    bool stays = l->suspect && fate == KEPT && count == 2;
    if (!stays && fmin(strength, crossed) < 1e-12 && qc_factor(l->run, matrix, 2, &apart, factors, product) < 1e-12) {
        for (int leg = 0; leg < 2; leg++)
            memcpy(add(l, 1, QC_DENSE, pair + leg, index, last)->matrix, factors + 4 * leg, 4 * sizeof(cplx));
        if (fate == CROSSED) exchange(l, pair);
        fate = DISSOLVED;
    }
    for (int leg = 0; leg < 2; leg++) l->run_end[pair[leg]] = last, l->fate[pair[leg]] = fate;
}

static void add_gate(listing *l, int32_t index) {
    const qc_gate *gate = &l->out->gates.at[index];
    int32_t wire = gate->pair[0];
    if (gate->arity == 2 && index > l->run_end[wire]) open_run(l, index);
    if (index <= l->run_end[wire] && l->fate[wire] == DISSOLVED) return;
    qc_link *step = add(l, gate->arity, gate->shape, gate->pair, index, index);
    if (gate->arity == 1) qc_apply_gate(step->matrix, 2, gate, &(int){1}, false);
    else step->matrix[0] = gate->phase;
    if (index != l->run_end[wire] || l->fate[wire] != CROSSED) return;
    add(l, 2, QC_CROSS, gate->pair, index, index);
    exchange(l, gate->pair);
}

static void link_steps(qc_strands *out) {
    for (int32_t index = out->steps.count; index--;) {
        qc_link *step = &out->steps.at[index];
        for (int i = 0; i < (step->arity ? step->arity : 1); i++)
            step->next[i] = out->start[step->wires[i]], out->start[step->wires[i]] = index;
        step->ahead = step->arity == 1 ? out->steps.at[step->next[0]].ahead : index;
        if (step->arity == 1) qc_times_2x2(step->rest, out->steps.at[step->next[0]].rest, step->matrix);
        else qc_identity(step->rest, 1);
    }
}

static void record(void *context, const qc_gate *gate) {
    listing *l = context;
    QC_PUSH(l->run, l->out->gates, *gate);
}

bool qc_list_steps(qc_run *run, const qc_ops *ops, bool suspect, qc_strands *out) {
    for (int32_t i = 0; i < ops->count; i++)
        if (ops->ops[i].arity > 3 || ops->angles[ops->ops[i].angle].form >= 0) return false;
    int32_t width = ops->width;
    *out = (qc_strands){.ops = ops, .start = QC_NEW(run, int32_t, width), .output = QC_NEW(run, int32_t, width)};
    listing l = {run, out, suspect, .renamed = QC_NEW(run, int32_t, width), .run_end = QC_NEW(run, int32_t, width)};
    int32_t *sources = qc_expand(run, (qc_source){ops, NULL, false}, record, &l).output, count = out->gates.count;
    l.fate = qc_alloc(run, width, sizeof *l.fate), l.after = qc_alloc(run, count, sizeof *l.after);
    qc_spend(run, 150 * (int64_t)count);

    int32_t *following = l.run_end;
    memset(following, -1, width * sizeof *following);
    for (int32_t index = count; index--;)
        for (int i = 0; i < out->gates.at[index].arity; i++) {
            int32_t wire = out->gates.at[index].pair[i];
            l.after[index][i] = following[wire], following[wire] = index;
        }
    for (int32_t wire = 0; wire < width; wire++) l.renamed[wire] = wire, l.run_end[wire] = -1;
    for (int32_t index = 0; index < count; index++) add_gate(&l, index);
    for (int32_t wire = 0; wire < width; wire++) {
        add(&l, 0, QC_DENSE, &wire, count, count);
        out->output[l.renamed[sources[wire]]] = wire;
    }
    link_steps(out);
    qc_free(run, l.after), qc_free(run, l.fate), qc_free(run, l.renamed), qc_free(run, l.run_end),
        qc_free(run, sources);
    return true;
}
