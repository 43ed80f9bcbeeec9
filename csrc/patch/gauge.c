/* Faults that no window shows, because they pass as gauge: Pauli gates, and whatever is left on a wire at the end. */
#include "patch/front.h"

enum { MOST_CARRIED = 32, LONGEST_CARRY = 600 };

/* A product of single-wire gates, each standing before a step of B. */
typedef struct {
    int count;
    struct {
        int32_t wire, cursor;
        cplx gate[4];
    } on[MOST_CARRIED + 1];
} frame;

static int part_on(frame *f, int32_t wire) {
    for (int i = 0; i < f->count; i++)
        if (f->on[i].wire == wire) return i;
    f->on[f->count].wire = wire;
    qc_identity(f->on[f->count].gate, 1);
    return f->count++;
}

static void conjugate(cplx *matrix, const qc_link *step) {
    int size = step->arity;
    qc_apply_step(matrix, 2 * size, step, (int[]){size, size + 1}, false);
    qc_apply_step(matrix, 2 * size, step, (int[]){0, 1}, true);
}

/* False if the step entangles the frame, or spreads it too far. */
static bool cross_pair(const qc_patcher *patcher, frame *f, const qc_link *step) {
    int parts[] = {part_on(f, step->wires[0]), part_on(f, step->wires[1])};
    cplx matrix[16];
    qc_product product;
    qc_kron(matrix, f->on[parts[0]].gate, 1, f->on[parts[1]].gate, 1);
    conjugate(matrix, step);
    if (!qc_as_product(patcher, matrix, 2, &product)) return false;
    for (int i = 0; i < 2; i++) {
        memcpy(f->on[parts[i]].gate, product.gates + 4 * i, 4 * sizeof(cplx));
        f->on[parts[i]].cursor = step->next[i];
    }
    for (int i = f->count; i--;)
        if (qc_norm2(f->on[i].gate[1]) + qc_norm2(f->on[i].gate[0] - f->on[i].gate[3]) < 1e-12) {
            f->count--;
            f->on[i] = f->on[f->count];
        }
    return f->count <= MOST_CARRIED;
}

/* Moves the frame through the steps that the front has taken. */
static bool carry(const qc_patcher *patcher, const qc_front *front, frame *f) {
    for (int steps = 0; steps < LONGEST_CARRY; steps++) {
        int first = -1;
        for (int i = 0; i < f->count; i++) {
            bool behind = f->on[i].cursor < front->lanes[f->on[i].wire].cursor[QC_B];
            if (behind && (first < 0 || f->on[i].cursor < f->on[first].cursor)) first = i;
        }
        if (first < 0) return true;
        const qc_link *step = qc_step_at(patcher, QC_B, f->on[first].cursor);
        qc_spend(patcher->run, 60 + 2 * f->count);
        if (step->arity == 1) conjugate(f->on[first].gate, step), f->on[first].cursor = step->next[0];
        else if (!cross_pair(patcher, f, step)) break;
    }
    return false;
}

static void try_pauli(const qc_patcher *patcher, const qc_front *front, int32_t index, int leg, const cplx *pauli,
                      qc_offer *offer, void *context) {
    const qc_link *step = qc_step_at(patcher, QC_B, index);
    frame f = {1, {{step->wires[leg], index, {pauli[0], pauli[1], pauli[2], pauli[3]}}}};
    if (!carry(patcher, front, &f)) return;
    qc_trial_patch patch = {.size = 1, .raw = {step->raw[leg]}, .after = step->first - 1};
    memcpy(patch.matrix, pauli, 4 * sizeof(cplx));
    patch.summary.original =
        qc_span_of_steps(patcher, QC_A, &patcher->matched[step->ahead], patcher->matched[step->ahead] >= 0);
    qc_front *child = qc_front_copy(patcher, front);
    for (int i = 0; i < f.count; i++) {
        qc_lane *lane = &child->lanes[child->lanes[f.on[i].wire].owner];
        qc_times_2x2(lane->gauge, f.on[i].gate, lane->gauge);
        lane->untried = ~0u;
    }
    offer(context, child, &patch);
}

void qc_find_paulis(const qc_patcher *patcher, const qc_front *front, const int32_t *wires, int places, qc_offer *offer,
                    void *context) {
    static const cplx PAULIS[][4] = {{0, 1, 1, 0}, {1, 0, 0, -1}};
    bool *in_cone = QC_NEW(patcher->run, bool, patcher->width);
    for (int i = 0; i < 2; i++) in_cone[front->lanes[wires[i]].twin] = true;
    qc_spend(patcher->run, 5 * (int64_t)patcher->sides[QC_B].steps.count);
    for (int32_t index = patcher->sides[QC_B].steps.count; index-- && places > 0 && !qc_patcher_spent(patcher);) {
        const qc_link *step = qc_step_at(patcher, QC_B, index);
        if (!step->arity || index >= front->lanes[step->wires[0]].cursor[QC_B]) continue;
        if (!in_cone[step->wires[0]] && !in_cone[step->wires[step->arity - 1]]) continue;
        for (int leg = 0; leg < step->arity; leg++) {
            in_cone[step->wires[leg]] = true;
            if (qc_same_origin(&patcher->sides[QC_B], step->first - 1, step->first)) continue;
            places--;
            for (int i = 0; i < 2; i++) try_pauli(patcher, front, index, leg, PAULIS[i], offer, context);
        }
    }
    qc_free(patcher->run, in_cone);
}

qc_position qc_span_of_steps(const qc_patcher *patcher, int side, const int32_t *steps, int32_t count) {
    const qc_gate_list *gates = &patcher->sides[side].gates;
    qc_position span = {.before = INT32_MAX, .after = -1};
    for (int32_t n = 0; n < count && gates->count; n++) {
        const qc_link *step = qc_step_at(patcher, side, steps[n]);
        int32_t first = gates->at[step->first - !step->arity].op, last = gates->at[step->last - !step->arity].op;
        if (first < span.before) span.before = first;
        if (last > span.after) span.after = last;
        for (int i = 0; i < (step->arity ? step->arity : 1); i++)
            if (span.width < QC_WIDEST && qc_leg_of(span.wires, span.width, step->raw[i]) < 0)
                QC_APPEND(span.wires, span.width, step->raw[i]);
    }
    return span;
}

/* The gate that one wire of B lacks at its end, and whether that is a fault. Before a measurement, it is the least
 * turn that gives the same outcomes. */
static bool lacking(const qc_patcher *patcher, const qc_front *front, int32_t wire, cplx *gate) {
    const qc_lane *lane = &front->lanes[wire];
    int32_t role = patcher->roles[patcher->sides[QC_A].output[wire]];
    cplx held[4];
    qc_spend(patcher->run, 100);
    qc_times_2x2(held, qc_step_at(patcher, QC_B, front->lanes[lane->twin].cursor[QC_B])->rest, lane->gauge);
    qc_variant(gate, held, 1, true, true);
    qc_times_2x2(gate, qc_step_at(patcher, QC_A, lane->cursor[QC_A])->rest, gate);
    if (role == QC_AS_MEASURED)
        qc_times_2x2(gate, (cplx[]){conj(qc_unit(gate[0])), 0, 0, conj(qc_unit(gate[3]))}, gate);
    return role != QC_AS_DISCARDED && cabs(gate[1]) + cabs(gate[0] - gate[3]) / 2 > 8 * patcher->threshold;
}

int32_t qc_first_unsettled(const qc_patcher *patcher, const qc_front *front) {
    cplx gate[4];
    for (int32_t wire = 0; wire < patcher->width; wire++)
        if (lacking(patcher, front, wire, gate)) return wire;
    return -1;
}

int32_t qc_front_settle(const qc_patcher *patcher, qc_front *front, bool listed) {
    int32_t count = 0;
    for (int32_t wire = 0; wire < patcher->width; wire++) {
        int32_t twin = front->lanes[wire].twin, output = patcher->sides[QC_A].output[wire],
                reached = patcher->sides[QC_B].output[twin];
        bool unread = patcher->roles[output] == QC_AS_DISCARDED && patcher->roles[reached] == QC_AS_DISCARDED;
        if (output != reached && !unread) return QC_MOST_PATCHES;
        qc_trial_patch patch = {.size = 1, .after = patcher->sides[QC_B].gates.count - 1};
        if (!lacking(patcher, front, wire, patch.matrix)) continue;
        count++;
        if (!listed) continue;
        patch.raw[0] = qc_step_ahead(patcher, QC_B, front->lanes[twin].cursor[QC_B])->raw[0];
        patch.summary.original = qc_span_of_steps(patcher, QC_A, &front->lanes[wire].cursor[QC_A], 1);
        patch.summary.original.after = -1;
        QC_APPEND(front->patches, front->faults, patch);
    }
    return count;
}
