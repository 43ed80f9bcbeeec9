/* The rotations that are not matched yet, in order, and all that has been thrown away.
 *
 * It stands for the product R_m ... R_1 of R = exp(-i angle axis / 2). R_m is at the head, where the front works, and
 * R_1 at the foot, where the back does. Every change here either keeps that product or adds to `lost`.
 */
#pragma once
#include "frame/amount.h"
#include "frame/pauli.h"

enum qc_edge { QC_HEAD, QC_FOOT };

/* inward[edge] is the next one when walking from that edge, or -1. */
typedef struct {
    qc_amount angle;
    int32_t axis, block; /* of the listed side that it came from, or -1 */
    int32_t inward[2];
} qc_rotation;

typedef struct {
    int32_t present; /* how many rotations about it are in the ledger */
    bool merged;     /* two rotations of the listed side were added up on it */
} qc_axis_use;

typedef struct {
    qc_run *run;
    qc_axes axes;
    qc_summands pool;
    QC_VEC(qc_rotation) rotations;
    QC_VEC(qc_axis_use) uses;
    int32_t outermost[2], count;
    int32_t listing;     /* the block of the listed side that is being entered, or -1 afterwards */
    int32_t matched[2];  /* the block of the last rotation that each edge added to, or -1 */
    double snap, slight; /* an angle below the first is dropped at once, and below the second when it is in the way */
    double lost;
    struct {
        double low, high;
    } largest; /* of the losses */
} qc_ledger;

qc_ledger qc_ledger_new(qc_run *run, int32_t width, double snap);

/* Counts the replacement of some gates by others that are between `low` and `high` away, up to a phase. */
void qc_lose(qc_ledger *ledger, double low, double high);

static inline bool qc_is_slight(const qc_ledger *ledger, qc_amount angle) {
    return !angle.count && __builtin_fabs(angle.radians) <= ledger->slight;
}

static inline qc_axis_use qc_use_of(const qc_ledger *ledger, int32_t axis) {
    return axis >= 0 && axis < ledger->uses.count ? ledger->uses.at[axis] : (qc_axis_use){0};
}

/* Multiplies one edge by a rotation about a Hermitian string by sign * angle, but for some quarter turns about that
 * string, which it returns. The caller must apply those outside that edge. */
int qc_enter(qc_ledger *ledger, int edge, const uint64_t *string, qc_amount angle, int sign);

/* For ledger.c and sectors.c. */
bool qc_rotations_anticommute(const qc_ledger *ledger, int32_t first, int32_t second);
void qc_unlink(qc_ledger *ledger, int32_t rotation);
void qc_link_inside(qc_ledger *ledger, int edge, int32_t outer, int32_t rotation); /* outermost if `outer` is -1 */
void qc_sink_rotation(qc_ledger *ledger, int edge, int32_t rotation); /* into the next on its axis, if it gets there */
void qc_pass_by_sectors(qc_ledger *ledger, int edge);
