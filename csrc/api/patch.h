/* Peeling past faults by patching the candidate. It only proposes: no bound rests on it. */
#pragma once
#include "api/peel.h"

typedef struct qc_patcher qc_patcher;

typedef struct {
    int32_t count;       /* of patches, in the order found */
    int32_t complete;    /* with them, the circuits match to the end */
    qc_position stop[2]; /* if not, where matching stopped on each side, unless the width is 0 */
} qc_patched;

typedef struct {
    double distance;
    qc_position original; /* the original's gates that were being matched */
} qc_patch_summary;

/* A patch as a gate of the candidate. */
typedef struct {
    int32_t size, wires[2];
    int32_t inside;    /* it lies inside one gate of the file */
    int32_t after;     /* the op that it follows, or -1 */
    double matrix[32]; /* by rows, with wires[0] as the lowest bit */
} qc_patch_gate;

/* NULL if a gate is symbolic or has more than three wires. `roles` are those of the outputs. The ops must outlive it.
 */
qc_patcher *qc_patcher_new(qc_run *run, const qc_ops *a, const qc_ops *b, const int32_t *roles, double threshold);
/* Looks for the fewest patches, and gives the best that it has when `work` is spent.
 * Unless it gets well into the circuits, it gives up after `credit`. */
qc_patched qc_patcher_search(qc_run *run, qc_patcher *patcher, int64_t credit, int64_t work);
qc_patch_summary qc_patcher_summary(const qc_patcher *patcher, int32_t number);
qc_patch_gate qc_patcher_gate(const qc_patcher *patcher, int32_t number);
/* The stretches of the candidate where a patch is narrowest. */
int32_t qc_patcher_slide(qc_run *run, const qc_patcher *patcher, int32_t number, int growth, qc_position *positions,
                         int32_t room);
