/* The numbers of one circuit, among which the other's rounded decimals look for their source. */
#pragma once
#include "angle.h"
#include "runtime.h"

/* A gap below this is lost in double precision, so such a decimal is not looked up. */
#define QC_MEASURABLE 1e-14

static inline double qc_angle_value(const qc_angle *angle) {
    return M_PI * (double)angle->numerator / (double)angle->denominator + angle->radians;
}

typedef struct {
    const qc_numbers *circuit;
    uint64_t *table; /* the complement of each size's bits, so that 0 marks an empty slot */
    size_t slots;
    qc_ints distinct; /* one number of each size */
    /* Made when a range is first asked for: the numbers in bins by size. A bin is sorted when it is first read. */
    int32_t *binned;
    struct qc_bin *bins;
} qc_number_set;

/* The numbers are the circuit's angles, and after them its decimals. */
static inline double qc_size_of(const qc_numbers *circuit, int32_t number) {
    if (number < circuit->angle_count) return fabs(qc_angle_value(&circuit->angles[number]));
    return circuit->literals[number - circuit->angle_count].size;
}

qc_number_set qc_numbers_of(qc_run *run, const qc_numbers *circuit);
bool qc_has_number(const qc_number_set *set, double size);
/* Fetches what that will read. The table is far larger than the cache, so callers say it QC_AHEAD numbers early. */
void qc_expect_number(const qc_number_set *set, double size);
enum { QC_AHEAD = 16 };

/* A decimal, or the angle that holds it, stands for any number within `reach` of `size`. */
typedef struct {
    double size, reach;
} qc_reading;

/* The numbers that it may be the rounding of, in ascending order. */
const int32_t *qc_numbers_in_reach(qc_run *run, qc_number_set *set, qc_reading reading, int32_t *count);

/* Whether it may be the rounding of a multiple of pi/64 or pi/12, and if so of which. */
bool qc_multiple_in_reach(qc_reading reading, qc_angle *multiple);
