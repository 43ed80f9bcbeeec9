/* Tells how far a guess at the original's next gates keeps in step with the candidate. Nothing here proves anything. */
#pragma once
#include "api/ops.h"

typedef struct qc_follower qc_follower;

typedef struct {
    int32_t matched; /* passages of a wire through a block of the candidate that are accounted for */
    int32_t ties;    /* a cluster of k wires that is left holds k - 1 */
    int32_t stuck;   /* the op that would have tied too many wires, or -1 */
} qc_headway;

/* The candidate has no op on more than three wires and no unbound angle. A split may throw away `threshold`. */
qc_follower *qc_follower_new(qc_run *run, const qc_ops *candidate, double threshold);

/* Follows the ops from where the follower stands, and with `advance` stays there.
 * tied[w] says whether wire w ends in a cluster. instead[w] is the wire that the candidate used where the ops first
 * used w and it did not, or -1. */
qc_headway qc_follow(qc_run *run, qc_follower *follower, const qc_ops *ops, int advance, int32_t *tied,
                     int32_t *instead);

/* With all of the original followed: for each of its wires, the candidate's wire that holds the same qubit. */
void qc_follower_matching(const qc_follower *follower, int32_t *matching);
