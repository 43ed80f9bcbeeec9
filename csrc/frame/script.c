#include "frame/script.h"

#include <math.h>

#include "angle.h"

/* The weights of a form are counted in this many parts, so that halving them for each wire of a phase is exact. */
enum { PARTS = 1 << (QC_FRAME_ARITY - 1) };

typedef struct {
    qc_run *run;
    qc_script script;
    int32_t op, *latest; /* for each wire, the block that may still grow, or -1 */
} writer;

int qc_take_quarter_turns(double *radians, double *error) {
    if (fabs(*radians) <= M_PI_4) return 0;
    int turns;
    *error += 2 * QC_ROUNDOFF * fabs(*radians); /* the remainder is exact, but M_PI_2 is not pi / 2 */
    *radians = remquo(*radians, M_PI_2, &turns);
    return turns & 3;
}

static void add(writer *w, qc_deed deed, int32_t wire, int32_t other) {
    deed.op = w->op, deed.block = w->latest[wire];
    if (deed.block < 0 || deed.kind == QC_DO_UNBOUND || (other >= 0 && w->latest[other] != deed.block)) {
        deed.block = w->script.blocks.count;
        QC_PUSH(w->run, w->script.blocks, (qc_scene){.legs = other < 0 ? 1 : 2, .wires = {wire, other}});
        w->latest[wire] = deed.kind == QC_DO_UNBOUND ? -1 : deed.block;
        if (other >= 0) w->latest[other] = deed.block;
    }
    qc_scene *block = &w->script.blocks.at[deed.block];
    deed.leg = block->wires[0] != wire;
    block->count++;
    qc_spend(w->run, 25);
    QC_PUSH(w->run, w->script.deeds, deed);
}

static void clifford(writer *w, int kind, int32_t wire, int32_t other) { add(w, (qc_deed){.kind = kind}, wire, other); }

/* The turn by angle * quarters / (4 * divisor), for a power of two. A multiple of pi is reduced in integers. */
static qc_deed turn_by(const qc_angle *angle, int quarters, int divisor, double *error) {
    qc_deed deed = {.kind = QC_DO_TURN};
    double share = quarters / (4.0 * divisor);
    __int128 above = (__int128)angle->numerator * quarters, below = (__int128)angle->denominator * 2 * divisor;
    __int128 turns =
        above == (int32_t)above && below == (int32_t)below ? (int64_t)above / (int64_t)below : above / below;
    *error += angle->error * fabs(share);
    if (above != turns * below || angle->radians != 0) {
        deed.radians = M_PI_2 * ((double)(above - turns * below) / (double)below) + angle->radians * share;
        *error += QC_ROUNDOFF * (12 + 3 * fabs(angle->radians * share));
    }
    deed.quarter_turns = (turns + qc_take_quarter_turns(&deed.radians, error)) & 3;
    return deed;
}

static void turn(writer *w, int32_t wire, const qc_angle *angle, int quarters, int divisor) {
    qc_deed deed = turn_by(angle, quarters, divisor, &w->script.error);
    if (deed.quarter_turns || deed.radians != 0) add(w, deed, wire, -1);
    if (angle->form >= 0 && quarters)
        add(w, (qc_deed){.kind = QC_DO_UNBOUND, .unbound = {angle->form, quarters * (PARTS / divisor)}}, wire, -1);
}

/* 2^(k-1) times a product of k bits is the sum of the parities of its odd subsets, less those of its even ones.
 * The subsets whose last wire is `target` are walked in a Gray code. */
static void phase(writer *w, const int32_t *wires, int arity, const qc_angle *angle, int quarters) {
    for (int target = arity - 1; target >= 0; target--)
        for (int step = 1; step <= 1 << target; step++) {
            turn(w, wires[target], angle, step % 2 ? quarters : -quarters, 1 << (arity - 1));
            int changed = step < 1 << target ? __builtin_ctz(step) : target - 1;
            if (target) clifford(w, QC_DO_CX, wires[changed], wires[target]);
        }
}

static bool is_half_turn(const qc_angle *angle, int quarters) {
    double error = 0;
    qc_deed deed = turn_by(angle, quarters, 1, &error);
    return angle->form < 0 && error == 0 && deed.radians == 0 && deed.quarter_turns == 2;
}

static void expand(writer *w, const qc_ops *ops, const qc_op *op) {
    const int32_t *wires = ops->wires + op->first;
    const qc_angle *angle = &ops->angles[op->angle];
    if (op->arity > QC_FRAME_ARITY) qc_abort(w->run, QC_OUT_OF_WORK);
    if (op->kind == QC_H) clifford(w, QC_DO_H, wires[0], -1);
    else if (op->kind == QC_SWAP) clifford(w, QC_DO_SWAP, wires[0], wires[1]);
    else if (op->kind == QC_X && op->arity == 1) clifford(w, QC_DO_X, wires[0], -1);
    else if (op->kind == QC_X && op->arity == 2) clifford(w, QC_DO_CX, wires[0], wires[1]);
    else if (op->kind == QC_X) {
        clifford(w, QC_DO_H, wires[op->arity - 1], -1);
        phase(w, wires, op->arity, &ops->angles[0], 4);
        clifford(w, QC_DO_H, wires[op->arity - 1], -1);
    } else if (op->arity == 2 && is_half_turn(angle, op->quarters)) clifford(w, QC_DO_CZ, wires[0], wires[1]);
    else phase(w, wires, op->arity, angle, op->quarters);
}

/* A deed only ever joins the last block on its wires, so gathering each block's deeds keeps the unitary. */
static void gather(qc_run *run, qc_script *script) {
    qc_deed *sorted = QC_NEW(run, qc_deed, script->deeds.count);
    for (int32_t b = 0, first = 0; b < script->blocks.count; b++) {
        qc_scene *block = &script->blocks.at[b];
        block->first = first, first += block->count, block->count = 0;
    }
    for (int32_t i = 0; i < script->deeds.count; i++) {
        qc_scene *block = &script->blocks.at[script->deeds.at[i].block];
        QC_APPEND(sorted + block->first, block->count, script->deeds.at[i]);
    }
    qc_free(run, script->deeds.at);
    script->deeds.at = sorted, script->deeds.capacity = script->deeds.count;
}

qc_script qc_script_of(qc_run *run, const qc_frame_side *side) {
    const qc_ops *ops = side->ops;
    writer w = {run, {.side = side}, 0, QC_NEW(run, int32_t, ops->width)};
    memset(w.latest, -1, ops->width * sizeof *w.latest);
    for (; w.op < ops->count; w.op++) expand(&w, ops, &ops->ops[w.op]);
    gather(run, &w.script);
    qc_free(run, w.latest);
    return w.script;
}

qc_frame_span qc_span_of(const qc_script *script, const qc_scene *block) {
    qc_frame_span span = {-1, -1, {block->wires[0], block->wires[1]}};
    for (int32_t i = block->first; i < block->first + block->count; i++) {
        int32_t op = script->deeds.at[i].op;
        if (script->side->ops->ops[op].origin < 0) continue;
        if (span.first < 0) span.first = op;
        span.last = op;
    }
    return span;
}

int64_t qc_frame_rotations(const qc_ops *ops) {
    int64_t count = 0;
    for (const qc_op *op = ops->ops; op < ops->ops + ops->count; op++) {
        if (op->arity > QC_FRAME_ARITY) return -1;
        if (op->kind == QC_X && op->arity > 2) count += (1 << op->arity) - 1;
        if (op->kind != QC_PHASE || !op->arity) continue;
        double error = 0;
        const qc_angle *angle = &ops->angles[op->angle];
        qc_deed deed = turn_by(angle, op->quarters, 1 << (op->arity - 1), &error);
        if (angle->form >= 0 || fabs(deed.radians) > 1e-12) count += (1 << op->arity) - 1;
    }
    return count;
}
