#include "rounding/numbers.h"

static int32_t *slot_of(const qc_number_set *set, double size) {
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    size_t slot = qc_mix(bits) & (set->slots - 1);
    while (set->table[slot] && set->distinct.at[set->table[slot] - 1].size != size)
        slot = (slot + 1) & (set->slots - 1);
    return &set->table[slot];
}

bool qc_has_number(const qc_number_set *set, double size) { return *slot_of(set, size); }

static void insert(qc_run *run, qc_number_set *set, qc_number number) {
    int32_t *slot = slot_of(set, number.size);
    if (!*slot) {
        QC_PUSH(run, set->distinct, number);
        *slot = set->distinct.count;
    }
    qc_number *kept = &set->distinct.at[*slot - 1];
    if (number.angle && (!kept->angle || number.angle->slack < kept->angle->slack)) *kept = number;
}

qc_number_set qc_numbers_of(qc_run *run, const qc_numbers *circuit) {
    qc_number_set set = {.slots = 16};
    while (set.slots <= ((size_t)circuit->literal_count + circuit->angle_count) * 5 / 4) set.slots *= 2;
    set.table = QC_NEW(run, int32_t, set.slots);
    for (const qc_angle *angle = circuit->angles; angle < circuit->angles + circuit->angle_count; angle++)
        if (isfinite(qc_angle_value(angle))) insert(run, &set, (qc_number){fabs(qc_angle_value(angle)), angle});
    for (int32_t i = 0; i < circuit->literal_count; i++) insert(run, &set, (qc_number){circuit->literals[i].size, 0});
    return set;
}

static int by_size(const void *a, const void *b) {
    double x = ((const qc_number *)a)->size, y = ((const qc_number *)b)->size;
    return (x > y) - (x < y);
}

static int32_t count_below(const qc_number_set *set, double bound) {
    int32_t low = 0, high = set->distinct.count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (set->sorted[middle].size < bound) low = middle + 1;
        else high = middle;
    }
    return low;
}

/* A tie rounds either way, so a little is added for the error of the numbers themselves. */
static double widened(qc_reading reading) { return reading.reach * (1 + 0x1p-20) + 0x1p-51 * reading.size; }

const qc_number *qc_numbers_in_reach(qc_run *run, qc_number_set *set, qc_reading reading, int32_t *count) {
    if (!set->sorted) {
        set->sorted = QC_NEW(run, qc_number, set->distinct.count);
        for (int32_t i = 0; i < set->distinct.count; i++) set->sorted[i] = set->distinct.at[i];
        qsort(set->sorted, set->distinct.count, sizeof *set->sorted, by_size);
    }
    int32_t first = count_below(set, reading.size - widened(reading));
    *count = count_below(set, reading.size + widened(reading)) - first;
    return set->sorted + first;
}

bool qc_multiple_in_reach(qc_reading reading, qc_angle *multiple) {
    static const int64_t DENOMINATORS[] = {64, 12};
    for (int i = 0; i < 2 && reading.size < 0x1p30; i++) {
        *multiple = (qc_angle){llrint(reading.size / M_PI * (double)DENOMINATORS[i]), DENOMINATORS[i], .form = -1};
        for (int prime = 2; prime <= 3; prime++)
            while (multiple->numerator % prime == 0 && multiple->denominator % prime == 0)
                multiple->numerator /= prime, multiple->denominator /= prime;
        if (fabs(qc_angle_value(multiple) - reading.size) <= widened(reading)) return true;
    }
    return false;
}
