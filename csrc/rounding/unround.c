/* Puts rounded angles back to their likely sources. The choice is a guess, and the distance moved is proved. */
#include "api/unround.h"

#include "rounding/numbers.h"

/* The nearest angle of the other circuit that is written more finely, or else a simple multiple of pi. */
static bool source_of(qc_run *run, const qc_angle *angle, qc_number_set *other, qc_angle *source) {
    qc_reading reading = {fabs(qc_angle_value(angle)), angle->slack};
    if (angle->slack < QC_MEASURABLE || !isfinite(reading.size) || qc_has_number(other, reading.size)) return false;
    int32_t count;
    const int32_t *near = qc_numbers_in_reach(run, other, reading, &count);
    qc_spend(run, 200 + 10 * (int64_t)count);
    const qc_angle *best = NULL;
    double least = INFINITY;
    for (int32_t i = 0; i < count; i++) {
        const qc_angle *candidate = &other->circuit->angles[near[i]];
        double gap = fabs(qc_size_of(other->circuit, near[i]) - reading.size);
        if (candidate->slack < angle->slack && gap < least) best = candidate, least = gap;
    }
    if (best) *source = *best;
    else if (!qc_multiple_in_reach(reading, source)) return false;
    if ((qc_angle_value(source) < 0) != (qc_angle_value(angle) < 0))
        source->numerator = -source->numerator, source->radians = -source->radians;
    source->form = angle->form;
    return true;
}

/* The true difference `to` less `from`. It is not reduced, since gates differ in their periods. */
static qc_bounded_angle difference(const qc_angle *from, const qc_angle *to) {
    double sizes = fabs(from->radians) + fabs(to->radians) + fabs(qc_angle_value(from)) + fabs(qc_angle_value(to));
    return (qc_bounded_angle){qc_angle_value(to) - qc_angle_value(from),
                              from->error + to->error + 8 * QC_ROUNDOFF * sizes};
}

/* Whether `next` is a phase of the same angle, on the wires of `op` and more, as in rz with or without controls. */
static bool is_nested(const qc_ops *ops, const qc_op *op, const qc_op *next) {
    return next->kind == QC_PHASE && next->angle == op->angle && next->arity > op->arity &&
           !memcmp(ops->wires + op->first, ops->wires + next->first, op->arity * sizeof(int32_t));
}

/* Moving an angle by g multiplies a phase op, or two nested ones, by exp(i g D / 4) for a diagonal D with entries in
 * [low, high]. That is within |g| (high - low) / 8 of the global phase g (low + high) / 8. */
static qc_unrounding cost_of(const qc_ops *ops, const qc_bounded_angle *moves, bool strict) {
    qc_unrounding total = {0};
    for (const qc_op *op = ops->ops, *end = op + ops->count; op < end; op++) {
        if (op->kind != QC_PHASE) continue;
        qc_bounded_angle move = moves[op->angle];
        double quarters = op->quarters, low = op->arity ? fmin(0, quarters) : quarters;
        double high = op->arity ? fmax(0, quarters) : quarters;
        if (op + 1 < end && is_nested(ops, op, op + 1)) {
            op++, quarters += op->quarters;
            low = fmin(low, quarters), high = fmax(high, quarters);
        }
        total.distance += (fabs(move.radians) + move.error) * (strict ? fmax(-low, high) / 4 : (high - low) / 8);
        total.phase += strict ? 0 : move.radians * (low + high) / 8;
    }
    total.distance *= 1 + 0x1p-20; /* for the rounding of up to 2^31 additions */
    return total;
}

static qc_unrounding unround(qc_run *run, qc_ops *own, const qc_ops *other, bool strict) {
    qc_numbers angles = {other->angle_count, .angles = other->angles};
    qc_number_set sources = qc_numbers_of(run, &angles);
    qc_bounded_angle *moves = QC_NEW(run, qc_bounded_angle, own->angle_count);
    int32_t moved = 0;
    for (int32_t i = 0; i < own->angle_count; i++) {
        qc_angle source;
        if (!source_of(run, &own->angles[i], &sources, &source)) continue;
        moves[i] = difference(&own->angles[i], &source);
        own->angles[i] = source, moved++;
    }
    qc_unrounding total = cost_of(own, moves, strict);
    total.angles = moved;
    return total;
}

int qc_any_rounded(const qc_ops *ops) {
    for (int32_t i = 0; i < ops->angle_count; i++)
        if (ops->angles[i].slack >= QC_MEASURABLE) return 1;
    return 0;
}

qc_unrounding qc_unround(qc_run *run, qc_ops *own, const qc_ops *other, int strict_phase) {
    QC_ENTER(run, (qc_unrounding){0});
    return unround(run, own, other, strict_phase);
}
