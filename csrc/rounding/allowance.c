/* What rounded decimals add to the default tolerance. The rule is in docs/verdicts.md. */
#include "rounding/numbers.h"

/* How far the rounding of this decimal is taken to have moved its angle. */
static double gap_of(qc_run *run, const qc_literal *literal, const qc_angle *angle, qc_number_set *other) {
    if (qc_has_number(other, literal->size)) return 0;
    double unmatched = literal->digits >= QC_ROUNDED_DIGITS ? literal->slack : 0;
    if (literal->slack < QC_MEASURABLE) return unmatched;
    /* The angle, and the decimal itself. They differ where a gate's definition halves its argument, for example. */
    double unit = angle->numerator && angle->radians == 0 ? M_PI : 1;
    qc_reading readings[] = {{fabs(qc_angle_value(angle)), literal->slack},
                             {unit * literal->size, unit * 0.5 * pow(10, -literal->places)}};
    if (qc_has_number(other, readings[0].size)) return 0;
    for (const qc_reading *r = readings; r < readings + 2; r++) {
        int32_t count;
        const int32_t *near = qc_numbers_in_reach(run, other, *r, &count);
        if (!count) continue;
        /* Any of several may be the one that was rounded, so the farthest counts. */
        double least = qc_size_of(other->circuit, near[0]), most = qc_size_of(other->circuit, near[count - 1]);
        return literal->slack * fmin(1, fmax(r->size - least, most - r->size) / r->reach);
    }
    qc_angle multiple;
    for (const qc_reading *r = readings; r < readings + 2; r++)
        if (qc_multiple_in_reach(*r, &multiple))
            return literal->slack * fmin(1, fabs(qc_angle_value(&multiple) - r->size) / r->reach);
    return unmatched;
}

/* How far a gate moves for each radian of a parameter. Its steps confine the spectrum of the generator to
 * [low, high] / 4, and a free global phase centres that. */
static double leverage(const qc_template *gate, const qc_step *steps, int parameter, bool controlled, bool strict) {
    int low = 0, high = 0;
    for (const qc_step *step = steps + gate->first; step < steps + gate->first + gate->count; step++) {
        if (step->parameter != parameter) continue;
        if (step->quarters < 0 || !step->arity) low += step->quarters;
        if (step->quarters > 0 || !step->arity) high += step->quarters;
    }
    if (controlled && low > 0) low = 0;
    if (controlled && high < 0) high = 0;
    return strict ? fmax(abs(low), abs(high)) / 4 : (high - low) / 8.0;
}

/* The gate that has this angle. Literals mostly come in order, so the search tries the gates after `last` first. */
static int32_t gate_of(const qc_gates *gates, int32_t angle, int32_t last) {
    int32_t low = gates->angle_starts[last] <= angle ? last : 0, high = gates->count;
    if (low + 16 < high && angle < gates->angle_starts[low + 16]) high = low + 16;
    while (high - low > 1) {
        int32_t middle = low + (high - low) / 2;
        if (gates->angle_starts[middle] <= angle) low = middle;
        else high = middle;
    }
    assert(gates->angle_starts[low] <= angle && angle < gates->angle_starts[low + 1]);
    return low;
}

static qc_allowance allowance(qc_run *run, const qc_gates *gates, const qc_template *templates, const qc_step *steps,
                              const qc_numbers *own, const qc_numbers *other, bool strict) {
    qc_allowance total = {0, 0};
    qc_number_set others = {0};
    int32_t g = 0;
    for (const qc_literal *literal = own->literals; literal < own->literals + own->literal_count; literal++) {
        if (literal->slack == 0 || !isfinite(literal->slack)) continue;
        if (!others.table) others = qc_numbers_of(run, other);
        if (own->literals + own->literal_count - literal > QC_AHEAD) qc_expect_number(&others, literal[QC_AHEAD].size);
        assert(0 <= literal->angle && literal->angle < own->angle_count);
        double gap = gap_of(run, literal, &own->angles[literal->angle], &others);
        if (gap == 0) continue;
        g = gate_of(gates, literal->angle, g);
        const qc_template *gate = &templates[gates->kinds[g] & ~QC_INVERSE];
        bool controlled = gates->wire_starts[g + 1] - gates->wire_starts[g] > gate->targets;
        double earned = gap * leverage(gate, steps, literal->angle - gates->angle_starts[g] + 1, controlled, strict);
        total.distance += earned, total.decimals += earned > 0;
    }
    return total;
}

qc_allowance qc_rounding(qc_run *run, const qc_gates *gates, const qc_template *templates, const qc_step *steps,
                         const qc_numbers *own, const qc_numbers *other, int strict_phase) {
    QC_ENTER(run, (qc_allowance){0});
    return allowance(run, gates, templates, steps, own, other, strict_phase);
}
