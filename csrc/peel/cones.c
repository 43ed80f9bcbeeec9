/* With the tail left off, A is A_middle A_head and B is G+ B_middle F A_head. Each is listed as steps on the wires of
 * A, and one output needs only the steps in its past. */
#include "api/cones.h"

#include "peel/peel.h"
#include "state/state.h"

/* A block, or else a cluster of one end. */
typedef struct {
    const qc_block *block;
    const int32_t *renamed; /* the state's wire for each wire of its side, or NULL if they are the same */
    const qc_cluster *cluster;
    int end;
    bool matched; /* it is in A_head, which both sides share */
} step;

struct qc_cones {
    const qc_peel *peel;
    QC_VEC(step) steps[2];
    int32_t *holder;     /* the state's wire for each wire of B's middle */
    int32_t *sources[2]; /* by side: the state's wire for each output */
};

static int arity_of(const step *s) { return s->block ? s->block->gate.arity : s->cluster->size; }

/* F takes its column legs from A's wires, and G+ takes them from B's. */
static int32_t wire_of(const step *s, int leg) {
    int32_t own = s->block ? qc_wires(&s->block->gate)[leg] : s->cluster->wires[s->end == QC_FRONT ? QC_A : QC_B][leg];
    return s->renamed ? s->renamed[own] : own;
}

/* If the step touches a reached wire, it reaches all its wires. */
static bool spreads(const step *s, bool *reached) {
    bool touches = false;
    for (int leg = 0; leg < arity_of(s); leg++) touches |= reached[wire_of(s, leg)];
    for (int leg = 0; leg < arity_of(s) && touches; leg++) reached[wire_of(s, leg)] = true;
    return touches;
}

/* The blocks that are left out come before the others and act on free wires alone, so some input undoes them. */
static void list_head(qc_run *run, qc_cones *cones, const int32_t *fixed) {
    const qc_side *a = &cones->peel->sides[QC_A];
    bool *reached = QC_NEW(run, bool, cones->peel->width);
    for (int32_t wire = 0; wire < cones->peel->width; wire++) reached[wire] = fixed[wire];
    for (int32_t index = 0; index < a->blocks.list.count; index++) {
        step s = {.block = qc_block_at(a, index), .matched = true};
        if (qc_stretch_of(a, index) != QC_HEAD || !spreads(&s, reached)) continue;
        for (int side = 0; side < 2; side++) QC_PUSH(run, cones->steps[side], s);
    }
    qc_free(run, reached);
}

static void list_middle(qc_run *run, qc_cones *cones, int side, const int32_t *renamed) {
    const qc_side *own = &cones->peel->sides[side];
    for (int32_t index = 0; index < own->blocks.list.count; index++)
        if (qc_stretch_of(own, index) == QC_MIDDLE)
            QC_PUSH(run, cones->steps[side], (step){.block = qc_block_at(own, index), .renamed = renamed});
}

static void list_end(qc_run *run, qc_cones *cones, int end, const int32_t *renamed) {
    for (int32_t wire = 0; wire < cones->peel->width; wire++) {
        const qc_cluster *cluster = cones->peel->ends[end].at[QC_A][wire];
        if (cluster->wires[QC_A][0] == wire)
            QC_PUSH(run, cones->steps[QC_B], (step){.renamed = renamed, .cluster = cluster, .end = end});
    }
}

/* The wire of one side that shares a leg of an end's cluster with this wire of the other. */
static int32_t across(const qc_peel *peel, int end, int side, int32_t wire) {
    const qc_cluster *cluster = peel->ends[end].at[side][wire];
    return cluster->wires[!side][qc_leg_of(cluster->wires[side], cluster->size, wire)];
}

qc_cones *qc_cones_new(qc_run *run, const qc_peel *peel, const int32_t *fixed) {
    QC_ENTER(run, NULL);
    qc_spend(run, 30 * ((int64_t)qc_peel_progress(peel).blocks + peel->width));
    qc_cones *cones = QC_NEW(run, qc_cones, 1);
    cones->peel = peel;
    cones->holder = QC_NEW(run, int32_t, peel->width);
    for (int side = 0; side < 2; side++) cones->sources[side] = QC_NEW(run, int32_t, peel->width);
    for (int32_t wire = 0; wire < peel->width; wire++) cones->holder[wire] = across(peel, QC_FRONT, QC_B, wire);
    for (int32_t output = 0; output < peel->width; output++) {
        int32_t wire = cones->sources[QC_A][output] = peel->sides[QC_A].blocks.remainder.output[output];
        cones->sources[QC_B][output] = cones->holder[across(peel, QC_BACK, QC_A, wire)];
    }
    list_head(run, cones, fixed);
    list_middle(run, cones, QC_A, NULL);
    list_end(run, cones, QC_FRONT, NULL);
    list_middle(run, cones, QC_B, cones->holder);
    list_end(run, cones, QC_BACK, cones->holder);
    return cones;
}

void qc_cones_free(qc_run *run, qc_cones *cones) {
    for (int side = 0; side < 2; side++) qc_free(run, cones->steps[side].at), qc_free(run, cones->sources[side]);
    qc_free(run, cones->holder), qc_free(run, cones);
}

/* One side's steps in the past of an output, the latest first. `reached` starts clear, and gets their wires. */
static qc_ints past_of(qc_run *run, const qc_cones *cones, int side, int32_t output, bool *reached) {
    qc_ints past = {0};
    qc_spend(run, 8 * (int64_t)cones->steps[side].count + cones->peel->width);
    if (output < 0) memset(reached, true, cones->peel->width);
    else reached[cones->sources[side][output]] = true;
    for (int32_t index = cones->steps[side].count; index--;)
        if (spreads(&cones->steps[side].at[index], reached)) QC_PUSH(run, past, index);
    return past;
}

/* Whether a step may make the sides differ. This only spares work. */
static bool is_notable(const step *s, bool measured, double negligible) {
    if (s->block || s->cluster->size > 1) return !s->matched;
    const cplx *m = s->cluster->matrix;
    return cabs(m[1]) + (measured ? 0 : cabs(m[0] - m[3])) > negligible;
}

int32_t qc_cones_width(qc_run *run, const qc_cones *cones, int32_t output, int measured, double negligible) {
    QC_ENTER(run, 0);
    int32_t width = cones->peel->width, count = 0;
    bool *reached = QC_NEW(run, bool, 2 * (size_t)width);
    bool notable = cones->sources[QC_A][output] != cones->sources[QC_B][output];
    for (int side = 0; side < 2; side++) {
        qc_ints past = past_of(run, cones, side, output, reached + side * width);
        for (int32_t i = 0; i < past.count && !notable; i++)
            notable = is_notable(&cones->steps[side].at[past.at[i]], measured, negligible);
        qc_free(run, past.at);
    }
    for (int32_t wire = 0; wire < width; wire++) count += reached[wire] || reached[width + wire];
    qc_free(run, reached);
    return notable ? count : 0;
}

static void apply(qc_run *run, qc_state *state, const step *s) {
    if (s->block) return qc_state_apply_block(run, state, s->block, s->renamed, false);
    int size = s->cluster->size;
    int32_t wires[QC_WIDEST];
    for (int leg = 0; leg < size; leg++) wires[leg] = wire_of(s, leg);
    cplx *matrix = QC_NEW(run, cplx, qc_entries(size));
    qc_variant(matrix, s->cluster->matrix, size, s->end == QC_BACK, s->end == QC_BACK);
    qc_state_apply(run, state, matrix, size, wires);
    qc_free(run, matrix);
}

qc_state *qc_cones_simulate(qc_run *run, const qc_cones *cones, int side, int32_t output, const char *input,
                            qc_reach reach) {
    QC_ENTER(run, NULL);
    const qc_peel *peel = cones->peel;
    bool *reached = QC_NEW(run, bool, peel->width);
    qc_ints past = past_of(run, cones, side, output, reached);
    qc_state *state = qc_state_new(run, peel->width, input, reach);
    for (int32_t i = past.count - 1; i >= 0 && !(state->chain && state->lost_count); i--)
        apply(run, state, &cones->steps[side].at[past.at[i]]);
    qc_state_rename(run, state, cones->sources[side]);
    qc_state_settle(run, state);
    /* Each loss counts twice: once for the step, and once more if the step is left out as though it were unitary. */
    state->error += 2 * qc_compounded(peel->sides[QC_A].blocks.remainder.error + (side == QC_B ? peel->lost : 0));
    qc_free(run, past.at), qc_free(run, reached);
    return state;
}
