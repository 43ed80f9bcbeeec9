/* Many gates on a long vector, in few passes over its memory.
 *
 * A pass takes all the gates that fit in a few legs. It copies each tile, the entries that differ only in those legs,
 * into the cache, applies the gates there with vector instructions, and copies it back. Tiles are independent, so
 * the result has the same bits on any number of threads.
 */
#pragma once
#include "dense/dense.h"

enum {
    QC_BATCH_FROM = 10, /* bits of the shortest vector that is worth it */
    QC_FULL_BATCH = 192 /* gates */
};

typedef struct {
    int arity, legs[2];
    bool diagonal;
    cplx matrix[16];
    int terms;         /* the most entries that are not 0 in one row */
    int columns[4][4]; /* by row: those entries' columns, and then the others */
} qc_batch_gate;

typedef QC_VEC(qc_batch_gate) qc_batch;

/* Adds a gate on one or two legs, and returns the relative error that applying it will cause. */
double qc_batch_add(qc_run *run, qc_batch *batch, const cplx *matrix, int arity, const int *legs);
/* Applies the gates and empties the batch. If a limit strikes, the vector is left part way. */
void qc_batch_apply(qc_run *run, qc_batch *batch, cplx *vector, int bits);
