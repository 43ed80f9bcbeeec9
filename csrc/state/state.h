/* A state vector kept as a product of dense parts. A wire leaves its part as soon as it is no longer entangled. */
#pragma once
#include "peel/blocks.h"
#include "state/chain.h"
#include "vector/batch.h"

#define QC_CUTOFF 1e-10 /* of the norm, that one split may drop */
enum { QC_WIDEST_PART = 26 };

typedef struct {
    int32_t size, wires[QC_WIDEST_PART];
    qc_batch waiting;     /* gates that the amplitudes have not had yet */
    double (*weights)[2]; /* once they are asked for: the squared length where each leg is 0, and where it is 1 */
    cplx amplitudes[];
} qc_part;

struct qc_state {
    int32_t width, widest;
    qc_part **at;
    qc_chain *chain; /* if set, it holds the state instead, and all its wires are lost at once */
    int32_t *names;  /* if set, gates are only listed on the tape, where wire w is called names[w] */
    QC_VEC(qc_taped_gate) tape;
    /* A gate that would make a part too wide is left out, and its wires are lost, as is any that meets them later.
     * The reduced state of the other wires is still right. */
    bool *lost;
    int32_t lost_count;
    double error; /* the sum of all that was dropped or rounded */
};

/* The two amplitudes of one of the characters 01+-rl. */
const cplx *qc_basis_state(char character);

qc_state *qc_state_new(qc_run *run, int32_t width, const char *input, qc_reach reach);
void qc_state_apply(qc_run *run, qc_state *state, const cplx *matrix, int arity, const int32_t *wires);
/* With `renamed`, the block's wire w is the state's wire renamed[w]. */
void qc_state_apply_block(qc_run *run, qc_state *state, const qc_block *block, const int32_t *renamed, bool inverse);
/* Applies every gate that waits. A state must be settled before it is read. */
void qc_state_settle(qc_run *run, qc_state *state);
/* Wire source[w] becomes wire w. */
void qc_state_rename(qc_run *run, qc_state *state, const int32_t *source);
/* Puts these wires in one part. False if that is too wide, or one of them is lost. */
bool qc_state_join(qc_run *run, qc_state *state, int arity, const int32_t *wires);
/* The expectation of a matrix on some wires. False if that is not known. */
bool qc_state_expect(qc_run *run, qc_state *state, const cplx *matrix, int arity, const int32_t *wires, cplx *value);
/* The overlap with a product state, and the distance from it. */
qc_probe qc_state_compare(qc_run *run, qc_state *state, const char *product);
