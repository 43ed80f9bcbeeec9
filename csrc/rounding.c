/* What rounded decimals add to the default tolerance. The rule is in docs/verdicts.md. */
#include <math.h>
#include <stdlib.h>

#include "api/ops.h"
#include "runtime.h"

/* A gap below this is lost in double precision, so the decimal is not looked up. */
static const double MEASURABLE = 1e-14;

/* The sizes of a circuit's decimals and angles. */
typedef struct {
    uint64_t *table; /* the complements of their bits, so that 0 marks an empty slot */
    size_t slots;
    QC_VEC(double) distinct;
    bool sorted;
} number_set;

static uint64_t key_of(double size) {
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return ~bits;
}

static uint64_t *slot_of(const number_set *set, double size) {
    uint64_t key = key_of(size);
    size_t slot = qc_mix(key) & (set->slots - 1);
    while (set->table[slot] && set->table[slot] != key) slot = (slot + 1) & (set->slots - 1);
    return &set->table[slot];
}

static void insert(qc_run *run, number_set *set, double size) {
    uint64_t *slot = slot_of(set, size);
    if (*slot) return;
    *slot = key_of(size);
    QC_PUSH(run, set->distinct, size);
}

static double size_of(const qc_angle *angle) {
    return fabs(M_PI * (double)angle->numerator / (double)angle->denominator + angle->radians);
}

static number_set numbers_of(qc_run *run, const qc_numbers *circuit) {
    number_set set = {.slots = 16};
    while (set.slots < ((size_t)circuit->literal_count + circuit->angle_count) * 5 / 4 + 1) set.slots *= 2;
    set.table = QC_NEW(run, uint64_t, set.slots);
    for (int32_t i = 0; i < circuit->literal_count; i++) insert(run, &set, circuit->literals[i].size);
    for (int32_t i = 0; i < circuit->angle_count; i++) insert(run, &set, size_of(&circuit->angles[i]));
    return set;
}

static int ascending(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static int32_t count_below(const number_set *set, double bound) {
    int32_t low = 0, high = set->distinct.count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (set->distinct.at[middle] < bound) low = middle + 1;
        else high = middle;
    }
    return low;
}

/* A decimal, or the angle that holds it, stands for any number within `reach` of `size`. */
typedef struct {
    double size, reach;
} reading;

/* A tie rounds either way, so a little is added for the error of the doubles. */
static double widened(reading r) { return r.reach * (1 + 0x1p-30) + 0x1p-51 * r.size; }

/* Whether a number of the set is in reach. Any of several may be the one that was rounded, so the farthest counts. */
static bool gap_to_set(number_set *set, reading r, double *gap) {
    if (!set->sorted && set->distinct.count) qsort(set->distinct.at, set->distinct.count, sizeof(double), ascending);
    set->sorted = true;
    int32_t first = count_below(set, r.size - widened(r)), end = count_below(set, r.size + widened(r));
    if (first == end) return false;
    *gap = fmax(r.size - set->distinct.at[first], set->distinct.at[end - 1] - r.size);
    return true;
}

static bool gap_to_multiple(reading r, double *gap) {
    *gap = fmin(fabs(remainder(r.size, M_PI / 64)), fabs(remainder(r.size, M_PI / 12)));
    return *gap <= widened(r);
}

/* How far the rounding of this decimal is taken to have moved its angle. */
static double gap_of(const qc_literal *literal, const qc_angle *angle, number_set *other) {
    if (*slot_of(other, literal->size)) return 0;
    double unmatched = literal->digits >= QC_ROUNDED_DIGITS ? literal->slack : 0, gap;
    if (literal->slack < MEASURABLE) return unmatched;
    /* The two readings differ where a gate's definition halves its argument, for example. */
    double unit = angle->numerator && angle->radians == 0 ? M_PI : 1;
    reading readings[] = {{size_of(angle), literal->slack},
                          {unit * literal->size, unit * 0.5 * pow(10, -literal->places)}};
    if (*slot_of(other, readings[0].size)) return 0;
    for (int i = 0; i < 2; i++)
        if (gap_to_set(other, readings[i], &gap)) return literal->slack * fmin(1, gap / readings[i].reach);
    for (int i = 0; i < 2; i++)
        if (gap_to_multiple(readings[i], &gap)) return literal->slack * fmin(1, gap / readings[i].reach);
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
    number_set others = {0};
    int32_t g = 0;
    for (const qc_literal *literal = own->literals; literal < own->literals + own->literal_count; literal++) {
        if (literal->slack == 0) continue;
        if (!others.table) others = numbers_of(run, other);
        assert(0 <= literal->angle && literal->angle < own->angle_count);
        double gap = gap_of(literal, &own->angles[literal->angle], &others);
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
