/* A circuit gate by gate, with each wire followed through swaps. Unlike an untangled block, a step keeps its place in
 * the source, so a patch can go between any two. */
#pragma once
#include "peel/peel.h"

enum { QC_CROSS = QC_SYMBOLIC + 1 }; /* one more shape: a swap */

typedef struct {
    int32_t arity, shape;     /* each wire ends on a step of arity 0 */
    int32_t wires[2], raw[2]; /* as followed through swaps, and as the gates name them */
    int32_t first, last;      /* the gates that it stands for */
    int32_t next[2];          /* the step after it on each wire */
    int32_t ahead;            /* the first step from here on that is not on one wire */
    cplx matrix[4];           /* of one wire, or the phase of a TURN of two */
    cplx rest[4];             /* the product of the steps from here to `ahead` */
} qc_link;

typedef struct {
    const qc_ops *ops;
    qc_gate_list gates;
    QC_VEC(qc_link) steps;
    int32_t *start, *output; /* by wire: its first step, and the question's output that it reaches */
    int32_t pairs;           /* steps on two wires */
} qc_strands;

/* False if a gate is symbolic or has more than three wires. In a `suspect` circuit, two gates that cancel stay as they
 * are, since they may be what is left of a swap. */
bool qc_list_steps(qc_run *run, const qc_ops *ops, bool suspect, qc_strands *out);
/* Applies a step, or its conjugate. */
void qc_apply_step(cplx *vector, int bits, const qc_link *step, const int *legs, bool conjugated);

/* Whether two gates come from one gate of the file. */
static inline bool qc_same_origin(const qc_strands *side, int32_t gate, int32_t later) {
    if (gate < 0 || later >= side->gates.count) return false;
    return side->ops->ops[side->gates.at[gate].op].origin == side->ops->ops[side->gates.at[later].op].origin;
}

static inline void qc_times_2x2(cplx *out, const cplx *a, const cplx *b) {
    cplx product[] = {a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2],
                      a[2] * b[1] + a[3] * b[3]};
    memcpy(out, product, sizeof product);
}
