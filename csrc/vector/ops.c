/* A whole circuit on one dense vector. */
#include "peel/blocks.h"
#include "vector/batch.h"

static double apply_blocks(qc_run *run, const qc_blocks *blocks, cplx *vector, int bits) {
    qc_batch batch = {0};
    double error = 0;
    for (const qc_block *block = blocks->list.at; block < blocks->list.at + blocks->list.count; block++) {
        bool waits = block->gate.shape == QC_DENSE && bits >= QC_BATCH_FROM;
        if (!waits || batch.count == QC_FULL_BATCH) qc_batch_apply(run, &batch, vector, bits);
        if (waits) {
            error += qc_batch_add(run, &batch, block->matrix, block->gate.arity, block->gate.pair);
        } else {
            qc_spend(run, (int64_t)1 << bits);
            error += qc_apply_block(vector, bits, block, qc_wires(&block->gate), false, false);
        }
    }
    qc_batch_apply(run, &batch, vector, bits);
    return error;
}

/* Moves wire sources[w] to w, by swaps. */
static void move_wires(qc_run *run, cplx *vector, int bits, int32_t *sources, int32_t width) {
    for (int32_t wire = 0; wire < width; wire++) {
        int32_t source = sources[wire];
        if (source == wire) continue;
        qc_spend(run, (int64_t)1 << bits);
        for (int i = 0; i < 3; i++)
            qc_apply_flip(vector, bits, (size_t)1 << (i % 2 ? wire : source), i % 2 ? source : wire);
        for (int32_t later = wire; later < width; later++)
            if (sources[later] == wire) sources[later] = source;
    }
}

static double apply_ops(qc_run *run, const qc_ops *ops, cplx *vector, int bits) {
    assert(ops->width <= bits);
    qc_blocks blocks = qc_fuse(run, (qc_source){ops, NULL, true});
    qc_remainder rest = blocks.remainder;
    double error = apply_blocks(run, &blocks, vector, bits);
    move_wires(run, vector, bits, rest.output, ops->width);
    qc_apply_phase(vector, bits, 0, cexp(I * rest.phase));
    return expm1(fmin(error + rest.error + rest.phase_error + 8 * QC_ROUNDOFF, 2));
}

double qc_apply_ops(qc_run *run, const qc_ops *ops, double *vector, int bits) {
    QC_ENTER(run, 0);
    return apply_ops(run, ops, (cplx *)vector, bits);
}
