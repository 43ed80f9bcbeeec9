/* The two ends, on their way towards each other. */
#pragma once
#include "frame/step.h"

/* What it takes to put back a block that the front has passed. */
typedef struct {
    qc_local locals[2];
    int32_t first_twist, joint;
    bool swapped;
} qc_footprint;

typedef struct {
    qc_frame_plan plan;
    qc_script listed, passed;
    qc_ledger ledger;
    qc_frame front, back;
    qc_search *search;
    int32_t rotations;  /* that the listed side came to */
    int32_t from, upto; /* the blocks from `from` and before `upto` are left */
    int32_t lossiest;   /* the block at which the front had its largest loss, if tracking */
    bool tracking;      /* whether the front leaves footprints */
    QC_VEC(qc_footprint) footprints;
    QC_VEC(qc_twist) twists;
} qc_meeting;

enum { QC_MOST_FORCED = 12 }; /* blocks between the ends that count as one fault */

/* Lists one side, and moves the ends through the other as far as its blocks match. */
qc_meeting *qc_meet(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed, qc_frame_plan plan,
                    bool tracking);
bool qc_advance_back(qc_meeting *meeting, int fitting);
/* Puts back the front's last block, unless its angle is unbound. */
bool qc_retreat_front(qc_meeting *meeting);
