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
    double size;
    const qc_angle *angle; /* the most finely written one of this size, or NULL if it is only part of an angle */
} qc_number;

typedef struct {
    QC_VEC(qc_number) distinct;
    int32_t *table; /* one more than a place in `distinct`, or 0 */
    size_t slots;
    qc_number *sorted; /* made when it is first needed */
} qc_number_set;

qc_number_set qc_numbers_of(qc_run *run, const qc_numbers *circuit);
bool qc_has_number(const qc_number_set *set, double size);

/* A decimal, or the angle that holds it, stands for any number within `reach` of `size`. */
typedef struct {
    double size, reach;
} qc_reading;

/* The numbers that it may be the rounding of, in ascending order. */
const qc_number *qc_numbers_in_reach(qc_run *run, qc_number_set *set, qc_reading reading, int32_t *count);

/* Whether it may be the rounding of a multiple of pi/64 or pi/12, and if so of which. */
bool qc_multiple_in_reach(qc_reading reading, qc_angle *multiple);
