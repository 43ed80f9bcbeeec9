#include "rounding/numbers.h"

enum { BINS = 8192, BINS_A_RADIAN = 1024 };

struct qc_bin {
    int32_t first, count;
    bool sorted;
};

static uint64_t key_of(double size) {
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return ~bits;
}

static uint64_t *slot_of(const qc_number_set *set, double size) {
    uint64_t key = key_of(size);
    size_t slot = qc_mix(key) & (set->slots - 1);
    while (set->table[slot] && set->table[slot] != key) slot = (slot + 1) & (set->slots - 1);
    return &set->table[slot];
}

bool qc_has_number(const qc_number_set *set, double size) { return *slot_of(set, size); }

void qc_expect_number(const qc_number_set *set, double size) {
    __builtin_prefetch(&set->table[qc_mix(key_of(size)) & (set->slots - 1)]);
}

static void make_table(qc_run *run, qc_number_set *set, size_t numbers) {
    while (set->slots / 4 * 3 <= numbers) set->slots *= 2;
    qc_free(run, set->table);
    set->table = QC_NEW(run, uint64_t, set->slots);
    for (int32_t i = 0; i < set->distinct.count; i++) {
        double size = qc_size_of(set->circuit, set->distinct.at[i]);
        *slot_of(set, size) = key_of(size);
    }
}

static void insert(qc_run *run, qc_number_set *set, int32_t number) {
    double size = qc_size_of(set->circuit, number);
    uint64_t *slot = slot_of(set, size);
    if (*slot || !isfinite(size)) return;
    *slot = key_of(size);
    QC_PUSH(run, set->distinct, number);
    if ((size_t)set->distinct.count > set->slots / 4 * 3) make_table(run, set, set->distinct.count);
}

qc_number_set qc_numbers_of(qc_run *run, const qc_numbers *circuit) {
    qc_number_set set = {circuit, .slots = 16};
    make_table(run, &set, circuit->literal_count);
    for (int32_t i = 0; i < circuit->angle_count; i++) {
        if (i + QC_AHEAD < circuit->angle_count) qc_expect_number(&set, qc_size_of(circuit, i + QC_AHEAD));
        insert(run, &set, i);
    }
    for (int32_t i = 0; i < circuit->literal_count; i++)
        if (circuit->literals[i].size != qc_size_of(circuit, circuit->literals[i].angle))
            insert(run, &set, circuit->angle_count + i);
    return set;
}

typedef struct {
    double size;
    int32_t number;
} sized_number;

static int by_size(const void *a, const void *b) {
    double x = ((const sized_number *)a)->size, y = ((const sized_number *)b)->size;
    return (x > y) - (x < y);
}

static void sort_bin(qc_run *run, qc_number_set *set, struct qc_bin *bin) {
    int32_t *numbers = set->binned + bin->first;
    sized_number *sized = QC_NEW(run, sized_number, bin->count);
    for (int32_t i = 0; i < bin->count; i++)
        sized[i] = (sized_number){qc_size_of(set->circuit, numbers[i]), numbers[i]};
    qsort(sized, bin->count, sizeof *sized, by_size);
    for (int32_t i = 0; i < bin->count; i++) numbers[i] = sized[i].number;
    qc_free(run, sized);
    bin->sorted = true;
}

static struct qc_bin *bin_of(const qc_number_set *set, double size) {
    return set->bins + (size < 0 ? 0 : size * BINS_A_RADIAN < BINS ? (int)(size * BINS_A_RADIAN) : BINS - 1);
}

static void fill_bins(qc_run *run, qc_number_set *set) {
    set->bins = QC_NEW(run, struct qc_bin, BINS);
    set->binned = QC_NEW(run, int32_t, set->distinct.count);
    for (int32_t i = 0; i < set->distinct.count; i++)
        bin_of(set, qc_size_of(set->circuit, set->distinct.at[i]))->first++;
    for (int32_t b = 0, first = 0; b < BINS; b++) {
        int32_t count = set->bins[b].first;
        set->bins[b].first = first, first += count;
    }
    for (int32_t i = 0; i < set->distinct.count; i++) {
        struct qc_bin *bin = bin_of(set, qc_size_of(set->circuit, set->distinct.at[i]));
        QC_APPEND(set->binned + bin->first, bin->count, set->distinct.at[i]);
    }
}

static int32_t count_below(const qc_number_set *set, double bound) {
    const struct qc_bin *bin = bin_of(set, bound);
    assert(bin->sorted);
    int32_t low = bin->first, high = low + bin->count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (qc_size_of(set->circuit, set->binned[middle]) < bound) low = middle + 1;
        else high = middle;
    }
    return low;
}

/* A tie rounds either way, so a little is added for the error of the numbers themselves. */
static double widened(qc_reading reading) { return reading.reach * (1 + 0x1p-20) + 0x1p-51 * reading.size; }

const int32_t *qc_numbers_in_reach(qc_run *run, qc_number_set *set, qc_reading reading, int32_t *count) {
    if (!set->bins) fill_bins(run, set);
    double least = reading.size - widened(reading), most = reading.size + widened(reading);
    for (struct qc_bin *bin = bin_of(set, least); bin <= bin_of(set, most); bin++)
        if (!bin->sorted) sort_bin(run, set, bin);
    int32_t first = count_below(set, least);
    *count = count_below(set, most) - first;
    return set->binned + first;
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
