/* Ops as numeric gates. Where a compiler took three-wire ops apart, they are taken apart the same way here,
 * so that both sides stay in step. */
#include <float.h>
#include <stdlib.h>

#include "peel/blocks.h"

typedef struct {
    qc_run *run;
    const qc_ops *ops;
    const qc_symbol *symbols;
    bool whole_triples;
    qc_sink *sink;
    void *context;
    int32_t op;
    qc_remainder remainder;
    long double phase;
} expansion;

static const qc_angle PI = {1, 1, 0, 0, -1, 0};

static const cplx QUARTER_TURNS[] = {1, I, -1, -I};

/* exp(i pi turns / (4 unit)), for |turns| < 8 unit. Quarter turns are taken out exactly, and leave at most pi / 4. */
static cplx any_rational_phase(__int128 turns, __int128 unit, double *error) {
    int quarters = 0;
    for (turns += turns < 0 ? 8 * unit : 0; turns > unit; turns -= 2 * unit) quarters++;
    double rest = M_PI_4 * ((double)turns / (double)unit);
    if (turns) *error += (1.5 + 4.5 * fabs(rest)) * QC_ROUNDOFF;
    return QUARTER_TURNS[quarters % 4] * CMPLX(cos(rest), sin(rest));
}

/* The part of exp(i angle sixteenths / 16) that comes from its multiple of pi. Most are eighths of a turn. */
static cplx rational_phase(const qc_angle *angle, int sixteenths, double *error) {
    int64_t denominator = angle->denominator;
    if (denominator <= 4 && denominator != 3) {
        int64_t steps = angle->numerator % 128 * sixteenths *
                            (denominator == 1   ? 4
                             : denominator == 2 ? 2
                                                : 1) &
                        127; /* of pi / 64 */
        if (steps % 32 == 0) return QUARTER_TURNS[steps / 32];
        if (steps % 16 == 0) {
            *error += 0.7 * QC_ROUNDOFF;
            return QUARTER_TURNS[steps / 32] * CMPLX(M_SQRT1_2, M_SQRT1_2);
        }
    }
    __int128 unit = (__int128)4 * denominator;
    return any_rational_phase((__int128)angle->numerator * sixteenths % (8 * unit), unit, error);
}

static cplx phase_of(expansion *e, const qc_angle *angle, int sixteenths) {
    double error = 0, radians = angle->radians * (sixteenths / 16.0);
    cplx phase = rational_phase(angle, sixteenths, &error);
    if (!isfinite(radians)) radians = 0, error = INFINITY; /* a NaN would slip through every later comparison */
    if (radians != 0) {
        phase *= CMPLX(cos(radians), sin(radians));
        error += 1.5 * QC_ROUNDOFF + (error > 0 ? QC_TIMES_ERROR : 0);
        if (__builtin_popcount(abs(sixteenths)) > 1) error += fabs(radians) * QC_ROUNDOFF;
    }
    e->remainder.error += error + angle->error * fabs(sixteenths / 16.0);
    return phase;
}

static void emit(expansion *e, int shape, int arity, int32_t first, int32_t second, cplx phase) {
    e->sink(e->context,
            &(qc_gate){.shape = shape, .arity = arity, .op = e->op, .pair = {first, second}, .phase = phase});
}

static void cnot(expansion *e, int32_t control, int32_t target) { emit(e, QC_FLIP, 2, control, target, 0); }

static void turn(expansion *e, int32_t wire, const qc_angle *angle, int sixteenths) {
    emit(e, QC_TURN, 1, wire, 0, phase_of(e, angle, sixteenths));
    if (angle->form < 0) return;
    qc_gate gate = {.shape = QC_SYMBOLIC, .arity = 1, .op = e->op, .pair = {wire}};
    gate.symbol.direction = e->symbols[angle->form].direction;
    gate.symbol.scale = (int64_t)e->symbols[angle->form].scale * sixteenths;
    e->sink(e->context, &gate);
}

/* 4abc = a + b + c - (a^b) - (a^c) - (b^c) + (a^b^c). With `flip`, c stands between Hadamards. */
static void doubly_controlled(expansion *e, const int32_t *wires, const qc_angle *angle, int quarters, bool flip) {
    int32_t a = wires[0], b = wires[1], c = wires[2];
    if (flip) emit(e, QC_HADAMARD, 1, c, 0, 0);
    for (int i = 0; i < 4; i++) cnot(e, i % 2 ? a : b, c), turn(e, c, angle, i % 2 ? quarters : -quarters);
    if (flip) emit(e, QC_HADAMARD, 1, c, 0, 0);
    turn(e, b, angle, quarters), cnot(e, a, b), turn(e, a, angle, quarters), turn(e, b, angle, -quarters),
        cnot(e, a, b);
}

static void wide(expansion *e, const qc_op *op, const qc_angle *angle) {
    qc_gate gate = {.shape = op->kind == QC_X ? QC_FLIP : QC_TURN, .arity = op->arity, .op = e->op};
    gate.wide = QC_NEW(e->run, int32_t, op->arity);
    for (int32_t i = 0; i < op->arity; i++) gate.wide[i] = e->remainder.output[e->ops->wires[op->first + i]];
    if (op->kind == QC_PHASE) gate.phase = phase_of(e, angle, 4 * op->quarters);
    if (op->kind == QC_PHASE && angle->form >= 0) e->remainder.error = INFINITY; /* peeling cannot follow it */
    e->sink(e->context, &gate);
}

static void global_phase(expansion *e, const qc_angle *angle, int quarters) {
    qc_bounded_angle part = qc_scaled_angle(angle, 4 * quarters);
    e->phase += part.radians;
    if (fabsl(e->phase) > 8) e->phase = fmodl(e->phase, 6.283185307179586476925286766559L);
    e->remainder.phase_error += part.error + 32 * LDBL_EPSILON;
    if (angle->form >= 0) e->remainder.phase_error = INFINITY;
}

static void expand_op(expansion *e, const qc_op *op) {
    const int32_t *named = e->ops->wires + op->first;
    const qc_angle *angle = &e->ops->angles[op->angle];
    int32_t *output = e->remainder.output, w[3] = {0};
    for (int i = 0; i < op->arity && i < 3; i++) w[i] = output[named[i]];

    if (op->arity > 3 || (op->arity == 3 && e->whole_triples && angle->form < 0)) wide(e, op, angle);
    else if (op->kind == QC_H) emit(e, QC_HADAMARD, 1, w[0], 0, 0);
    else if (op->kind == QC_SWAP && op->origin < 0) output[named[0]] = w[1], output[named[1]] = w[0];
    else if (op->kind == QC_SWAP) cnot(e, w[0], w[1]), cnot(e, w[1], w[0]), cnot(e, w[0], w[1]);
    else if (op->kind == QC_X && op->arity == 3) doubly_controlled(e, w, &PI, 4, true);
    else if (op->kind == QC_X) emit(e, QC_FLIP, op->arity, w[0], w[1], 0);
    else if (op->arity == 3) doubly_controlled(e, w, angle, op->quarters, false);
    else if (op->arity == 1) turn(e, w[0], angle, 4 * op->quarters);
    else if (op->arity == 0) global_phase(e, angle, op->quarters);
    else if (angle->form < 0) emit(e, QC_TURN, 2, w[0], w[1], phase_of(e, angle, 4 * op->quarters));
    else { /* 2ab = a + b - (a^b) */
        turn(e, w[0], angle, 2 * op->quarters), cnot(e, w[0], w[1]), turn(e, w[1], angle, -2 * op->quarters);
        cnot(e, w[0], w[1]), turn(e, w[1], angle, 2 * op->quarters);
    }
}

qc_remainder qc_expand(qc_run *run, qc_source source, qc_sink *sink, void *context) {
    const qc_ops *ops = source.ops;
    expansion e = {run, ops, source.symbols, source.whole_triples, sink, .context = context};
    e.remainder.output = QC_NEW(run, int32_t, ops->width);
    for (int32_t wire = 0; wire < ops->width; wire++) e.remainder.output[wire] = wire;
    for (; e.op < ops->count; e.op++) {
        qc_spend(run, ops->ops[e.op].arity == 3 && !source.whole_triples ? 400 : 30);
        expand_op(&e, &ops->ops[e.op]);
    }
    e.remainder.phase = (double)e.phase;
    e.remainder.phase_error += fabs(e.remainder.phase) * QC_ROUNDOFF;
    return e.remainder;
}

void qc_apply_gate(cplx *vector, int bits, const qc_gate *gate, const int *legs, bool conjugated) {
    size_t controls = 0;
    for (int i = 0; i < gate->arity - (gate->shape == QC_FLIP); i++) controls |= (size_t)1 << legs[i];
    if (gate->shape == QC_HADAMARD) qc_apply_hadamard(vector, bits, legs[0]);
    else if (gate->shape == QC_FLIP) qc_apply_flip(vector, bits, controls, legs[gate->arity - 1]);
    else qc_apply_phase(vector, bits, controls, conjugated ? conj(gate->phase) : gate->phase);
}
