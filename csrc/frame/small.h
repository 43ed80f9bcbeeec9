/* Matrices on one or two legs. */
#pragma once
#include "frame/frame.h"

typedef struct {
    int legs;
    cplx at[16];
} qc_small;

/* Bounds on the rounding, in the operator norm. docs/frame.md counts them. */
#define QC_DEED_ROUNDING (16 * QC_ROUNDOFF)
#define QC_UNDO_ROUNDING (16 * QC_ROUNDOFF)
#define QC_SPLIT_ROUNDING (96 * QC_ROUNDOFF)

qc_small qc_small_of(const qc_local *first, const qc_local *second); /* `second` may be NULL */
/* m = block m. Returns the rounding. */
double qc_small_apply(qc_small *m, qc_reading reading, const qc_scene *block);
qc_small qc_small_adjoint(const qc_small *m);
qc_small qc_small_times_code(const qc_small *m, int code);
/* m = m R+, for the rotation R about the code. */
void qc_small_undo(qc_small *m, int code, double radians);
void qc_small_undo_swap(qc_small *m);
/* The coefficient of each code in m+ P m, for a code P. */
void qc_small_image(const qc_small *m, int code, double *coefficients);

/* Guesses the single-wire gates whose tensor product is m. */
void qc_small_factor(const qc_small *m, qc_local *factors);

typedef struct {
    double low, high;
} qc_apart;

/* Bounds on the norm of a - b, or with `any_phase`, on its least value over the phase of b. Rounding is not counted. */
qc_apart qc_small_distance(qc_run *run, const qc_small *a, const qc_small *b, bool any_phase);
