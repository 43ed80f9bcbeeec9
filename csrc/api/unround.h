/* Undoing the rounding of angles. */
#pragma once
#include "api/ops.h"

/* The new ops are within `distance` of exp(i phase) times the old ones, for all values of their parameters. */
typedef struct {
    double distance, phase;
    int32_t angles; /* how many moved */
} qc_unrounding;

/* Whether any angle is written coarsely enough to move. */
int qc_any_rounded(const qc_ops *ops);
/* Moves each rounded angle of `own` to the angle of `other`, or the multiple of pi, that it seems to stand for. */
qc_unrounding qc_unround(qc_run *run, qc_ops *own, const qc_ops *other, int strict_phase);
