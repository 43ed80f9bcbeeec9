/* Simulating what peeling left. A+ B = A_head+ (A_middle+ G+ B_middle F) A_head, and of A_head only the light cone of
 * the wires on which the bracket acts is needed. */
#include "peel/peel.h"
#include "state/state.h"

static bool in_middle(const qc_side *side, int32_t wire) {
    return side->cursor[QC_FRONT][wire] < side->cursor[QC_BACK][wire];
}

/* Marks the wires of A on which the bracket acts. The others give a phase, and add their distance from it to `error`.
 */
static cplx mark_active(const qc_peel *peel, double negligible, bool *active, double *error) {
    cplx phase = cexp(I * qc_phase_between(peel));
    for (int32_t wire = 0; wire < peel->width; wire++) {
        const qc_cluster *front = peel->ends[QC_FRONT].at[QC_A][wire], *back = peel->ends[QC_BACK].at[QC_A][wire];
        active[wire] = true;
        if (front->size > 1 || back->size > 1 || front->wires[QC_B][0] != back->wires[QC_B][0]) continue;
        if (in_middle(&peel->sides[QC_A], wire) || in_middle(&peel->sides[QC_B], front->wires[QC_B][0])) continue;
        cplx overlap = 0, gap[4];
        for (int i = 0; i < 4; i++) overlap += conj(back->matrix[i]) * front->matrix[i];
        overlap = qc_unit(overlap);
        for (int i = 0; i < 4; i++) gap[i] = front->matrix[i] - overlap * back->matrix[i];
        if (qc_length(gap, 4) > negligible) continue;
        active[wire] = false, phase *= overlap, *error += qc_length(gap, 4) + 16 * QC_ROUNDOFF;
    }
    return phase;
}

/* The blocks of A_head that can reach the active wires, latest first. */
static qc_ints light_cone(qc_run *run, const qc_peel *peel, const bool *active) {
    const qc_side *a = &peel->sides[QC_A];
    bool *reached = memcpy(QC_NEW(run, bool, peel->width), active, peel->width);
    qc_ints cone = {0};
    qc_spend(run, 10 * (int64_t)a->blocks.list.count);
    for (int32_t index = a->blocks.list.count; index--;) {
        const qc_gate *gate = &qc_block_at(a, index)->gate;
        bool inside = false;
        for (int i = 0; i < gate->arity; i++) inside |= reached[qc_wires(gate)[i]];
        if (!inside || qc_stretch_of(a, index) != QC_HEAD) continue;
        for (int i = 0; i < gate->arity; i++) reached[qc_wires(gate)[i]] = true;
        QC_PUSH(run, cone, index);
    }
    qc_free(run, reached);
    return cone;
}

/* Applies G+ B_middle F, on the active wires or on all. */
static void apply_candidate(qc_run *run, const qc_peel *peel, const bool *active, qc_state *state) {
    const qc_side *b = &peel->sides[QC_B];
    int32_t *holder = QC_NEW(run, int32_t, 2 * peel->width), *source = holder + peel->width;
    for (int32_t wire = 0; wire < peel->width; wire++) {
        const qc_cluster *front = peel->ends[QC_FRONT].at[QC_A][wire];
        if (front->wires[QC_A][0] != wire) continue;
        for (int leg = 0; leg < front->size; leg++) holder[front->wires[QC_B][leg]] = front->wires[QC_A][leg];
        if (!active || active[wire]) qc_state_apply(run, state, front->matrix, front->size, front->wires[QC_A]);
    }
    for (int32_t index = 0; b->left && index < b->blocks.list.count; index++)
        if (qc_stretch_of(b, index) == QC_MIDDLE)
            qc_state_apply_block(run, state, qc_block_at(b, index), holder, false);
    for (int32_t wire = 0; wire < peel->width; wire++) {
        const qc_cluster *back = peel->ends[QC_BACK].at[QC_A][wire];
        if (back->wires[QC_A][0] != wire) continue;
        int32_t wires[QC_WIDEST];
        for (int leg = 0; leg < back->size; leg++)
            source[back->wires[QC_A][leg]] = wires[leg] = holder[back->wires[QC_B][leg]];
        if (active && !active[wire]) continue;
        cplx *inverse = QC_NEW(run, cplx, qc_entries(back->size));
        qc_variant(inverse, back->matrix, back->size, true, true);
        qc_state_apply(run, state, inverse, back->size, wires);
        qc_free(run, inverse);
    }
    qc_state_rename(run, state, source);
    qc_free(run, holder);
}

static void apply_original(qc_run *run, const qc_peel *peel, qc_state *state, bool inverse) {
    const qc_side *a = &peel->sides[QC_A];
    for (int32_t step = 0; a->left && step < a->blocks.list.count; step++) {
        int32_t index = inverse ? a->blocks.list.count - 1 - step : step;
        if (qc_stretch_of(a, index) == QC_MIDDLE)
            qc_state_apply_block(run, state, qc_block_at(a, index), NULL, inverse);
    }
}

/* Applies A+ B, or only the bracket. Returns the phase that was left out, and sets the peel's error. */
static cplx apply_difference(qc_run *run, const qc_peel *peel, bool at_cut, qc_state *state, double *error) {
    bool *active = QC_NEW(run, bool, peel->width);
    double lost = peel->lost;
    cplx phase = mark_active(peel, fmax(QC_CUTOFF, 4 * peel->lost), active, &lost);
    qc_ints cone = at_cut ? (qc_ints){0} : light_cone(run, peel, active);
    const qc_side *a = &peel->sides[QC_A];
    for (int32_t i = cone.count; i--;) qc_state_apply_block(run, state, qc_block_at(a, cone.at[i]), NULL, false);
    apply_candidate(run, peel, active, state);
    apply_original(run, peel, state, true);
    for (int32_t i = 0; i < cone.count; i++) qc_state_apply_block(run, state, qc_block_at(a, cone.at[i]), NULL, true);
    /* A_head is used twice, and the running bound counts its rounding once. */
    *error = 4 * qc_compounded(lost + a->blocks.remainder.error);
    qc_free(run, cone.at), qc_free(run, active);
    return phase;
}

static qc_probe probe(qc_run *run, qc_peel *peel, const char *input, bool at_cut, qc_reach reach) {
    double error;
    qc_state *state = qc_state_new(run, peel->width, input, reach);
    cplx phase = apply_difference(run, peel, at_cut, state, &error);
    qc_probe result = qc_state_compare(run, state, input);
    phase *= CMPLX(result.real, result.imag);
    result.real = creal(phase), result.imag = cimag(phase);
    result.error += error, result.phase_error = qc_phase_error(peel);
    qc_state_free(run, state);
    return result;
}

qc_tape qc_peel_tape(qc_run *run, qc_peel *peel) {
    QC_ENTER(run, (qc_tape){0});
    double error;
    qc_state state = {peel->width, .names = QC_NEW(run, int32_t, peel->width)};
    for (int32_t wire = 0; wire < peel->width; wire++) state.names[wire] = wire;
    apply_difference(run, peel, false, &state, &error);
    return (qc_tape){!state.lost_count, state.tape.count, state.tape.at, state.names, error + state.error};
}

qc_probe qc_peel_probe(qc_run *run, qc_peel *peel, const char *input, int at_cut, qc_reach reach) {
    QC_ENTER(run, (qc_probe){0});
    return probe(run, peel, input, at_cut, reach);
}

qc_state *qc_peel_simulate(qc_run *run, qc_peel *peel, int side, const char *input, qc_reach reach) {
    QC_ENTER(run, NULL);
    qc_state *state = qc_state_new(run, peel->width, input, reach);
    if (side == QC_A) apply_original(run, peel, state, false);
    else apply_candidate(run, peel, NULL, state);
    qc_state_rename(run, state, peel->sides[QC_A].blocks.remainder.output);
    qc_state_settle(run, state);
    state->error += 1.001 * peel->lost;
    return state;
}

typedef struct {
    cplx matrix[4];
    bool closed;
} opening;

static void extend_opening(opening *openings, const qc_gate *gate) {
    for (int i = 0; i < gate->arity; i++) {
        opening *o = openings + qc_wires(gate)[i];
        o->closed |= gate->arity > 1;
        if (!o->closed) qc_apply_gate(o->matrix, 2, gate, &(int){1}, false);
    }
}

void qc_classical_input(qc_run *run, const qc_ops *a, const char *bits, char *input) {
    QC_ENTER(run, );
    opening *openings = QC_NEW(run, opening, a->width);
    for (int32_t wire = 0; wire < a->width; wire++) qc_identity(openings[wire].matrix, 1);
    for (int32_t i = 0; i < a->count; i++) {
        const qc_op *op = &a->ops[i];
        qc_gate gate = {.shape = QC_FLIP, .arity = op->arity, .wide = a->wires + op->first};
        for (int leg = 0; leg < op->arity && leg < 2; leg++) gate.pair[leg] = gate.wide[leg];
        if (op->kind == QC_H) gate.shape = QC_HADAMARD;
        if (op->kind == QC_PHASE && op->arity == 1 && !openings[gate.pair[0]].closed) {
            gate.shape = QC_TURN, gate.phase = cexp(I * qc_op_angle(a, op).radians);
        }
        extend_opening(openings, &gate);
    }
    for (int32_t wire = 0; wire < a->width; wire++) {
        const cplx *row = openings[wire].matrix + 2 * (bits[wire] == '1');
        double best = -1;
        for (const char *character = "01+-rl"; *character; character++) {
            const cplx *state = qc_basis_state(*character);
            double weight = qc_norm2(row[0] * state[0] + row[1] * state[1]);
            if (weight > best) best = weight, input[wire] = *character;
        }
    }
    qc_free(run, openings);
}
