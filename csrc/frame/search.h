/* Guessing which rotations a block applies. Nothing here is part of a proof. */
#pragma once
#include "frame/small.h"

enum { QC_MOST_NEAR = 256, QC_MOST_FITTED = 4, QC_MOST_GUESSES = 600 };

/* Which axes may have a rotation whose angle is fitted to the block, not taken from the ledger. */
enum qc_fitting { QC_FIT_NONE, QC_FIT_MERGED, QC_FIT_KNOWN, QC_FIT_ANY };

typedef struct {
    int code;
    double radians;
} qc_twist;

/* Rotations about codes on some wires, in the order applied. */
typedef struct {
    int count;
    qc_twist at[QC_MOST_NEAR + QC_MOST_FITTED];
} qc_twists;

typedef struct qc_search qc_search;
qc_search *qc_search_new(qc_run *run);

/* What would cancel the rotations of the ledger that lie on the wires and that this end can reach.
 * Returns the set of codes that some other rotation anticommutes with, as far as it looked. */
unsigned qc_near_rotations(const qc_frame *frame, const int32_t *wires, int legs, qc_twists *near);

/* Looks for the fewest rotations that, undone, leave a matrix m with a code for m+ Z m, or on two legs, three codes
 * that span the image of the first leg. Returns those codes as a set, or 0. */
unsigned qc_search_twists(qc_search *search, const qc_frame *frame, const int32_t *wires, const qc_small *m,
                          int fitting, double threshold, qc_twists *found);
