/* The angle of a rotation: radians, plus an exact linear form in unbound symbols. */
#pragma once
#include "api/frame.h"
#include "runtime.h"

typedef struct {
    __int128 weight;
    int64_t symbol;
} qc_summand;

typedef QC_VEC(qc_summand) qc_summands;

/* Its form is `count` summands of a pool from `first`, by ascending symbol and with no weight 0. */
typedef struct {
    double radians;
    int32_t first, count;
} qc_amount;

qc_amount qc_amount_of_form(qc_run *run, qc_summands *pool, const qc_frame_side *side, int32_t form, int32_t scale);
/* a + sign b, with one rounding in the radians. */
qc_amount qc_amount_sum(qc_run *run, qc_summands *pool, qc_amount a, qc_amount b, int sign);
