/* Fuses each run of gates on one pair of wires into a block. Single-wire gates wait for the next block. */
#include "dense/factor.h"
#include "peel/blocks.h"

/* A sum, a product and the constant: 2.62 roundoffs in each entry of a matrix whose Frobenius norm is sqrt(2). */
static const double HADAMARD_ERROR = 3.75 * QC_ROUNDOFF;
static const double DISSOLVES = 1e-13;

typedef struct {
    cplx matrix[4];
    int32_t first_op, last_op, last_gate; /* first_op is -1 while no gate waits */
} waiting;

typedef struct {
    qc_run *run;
    qc_blocks blocks;
    waiting *waiting;
    int32_t *last, gates;
    double error;
} fusion;

static void clear(waiting *w) { *w = (waiting){.matrix = {1, 0, 0, 1}, .first_op = -1}; }

static fusion begin(qc_run *run, int32_t width) {
    fusion f = {run, {.width = width}, QC_NEW(run, waiting, width), QC_NEW(run, int32_t, width), 0, 0};
    for (int32_t wire = 0; wire < width; wire++) clear(&f.waiting[wire]), f.last[wire] = -1;
    return f;
}

static qc_block *add(fusion *f, qc_gate gate, int32_t last_op, int32_t last_gate) {
    for (int i = 0; i < gate.arity; i++) f->last[qc_wires(&gate)[i]] = f->blocks.list.count;
    QC_PUSH(f->run, f->blocks.list, (qc_block){.gate = gate, .last_op = last_op, .last_gate = last_gate});
    return &f->blocks.list.at[f->blocks.list.count - 1];
}

static void flush(fusion *f, int32_t wire) {
    waiting *w = &f->waiting[wire];
    if (w->first_op < 0) return;
    qc_gate gate = {.shape = QC_DENSE, .arity = 1, .op = w->first_op, .pair = {wire}};
    memcpy(add(f, gate, w->last_op, w->last_gate)->matrix, w->matrix, sizeof w->matrix);
    clear(w);
}

static void add_alone(fusion *f, const qc_gate *gate) {
    for (int i = 0; i < gate->arity; i++) flush(f, qc_wires(gate)[i]);
    add(f, *gate, gate->op, f->gates);
}

static void finish(fusion *f, qc_remainder remainder) {
    for (int32_t wire = 0; wire < f->blocks.width; wire++) flush(f, wire);
    f->blocks.remainder = remainder;
    f->blocks.remainder.error += f->error;
    qc_free(f->run, f->waiting), qc_free(f->run, f->last);
}

/* The block on this pair, new if need be, with the waiting gates multiplied in. Sets the pair's row legs. */
static qc_block *open_block(fusion *f, const int32_t *pair, int32_t op, int *legs) {
    qc_block *block;
    waiting *first = &f->waiting[pair[0]], *second = &f->waiting[pair[1]];
    int32_t last = f->last[pair[0]];
    if (last >= 0 && last == f->last[pair[1]] && f->blocks.list.at[last].gate.arity == 2) {
        block = &f->blocks.list.at[last];
        legs[0] = 2 + (block->gate.pair[0] != pair[0]), legs[1] = 5 - legs[0];
        f->error += 2 * qc_product_error(1) * ((first->first_op >= 0) + (second->first_op >= 0));
        if (first->first_op >= 0) qc_apply(block->matrix, 4, first->matrix, 1, &legs[0]);
        if (second->first_op >= 0) qc_apply(block->matrix, 4, second->matrix, 1, &legs[1]);
    } else {
        block = add(f, (qc_gate){.shape = QC_DENSE, .arity = 2, .op = op, .pair = {pair[0], pair[1]}}, op, 0);
        legs[0] = 2, legs[1] = 3;
        qc_kron(block->matrix, first->matrix, 1, second->matrix, 1);
        if (first->first_op >= 0 && second->first_op >= 0) f->error += 2 * QC_TIMES_ERROR;
    }
    clear(first), clear(second);
    return block;
}

/* The rounding of a gate into a matrix on its own wires. A phase changes one row, and a quarter turn is exact. */
static double fusing_error(const qc_gate *gate) {
    if (gate->arity > 2 || gate->shape == QC_SYMBOLIC || gate->shape == QC_FLIP) return 0;
    if (gate->shape == QC_HADAMARD) return HADAMARD_ERROR;
    double real = fabs(creal(gate->phase)), imaginary = fabs(cimag(gate->phase));
    return (real == 1 && imaginary == 0) || (real == 0 && imaginary == 1) ? 0 : QC_TIMES_ERROR;
}

static void fuse_gate(void *context, const qc_gate *gate) {
    fusion *f = context;
    if (gate->arity > 2 || gate->shape == QC_SYMBOLIC) {
        add_alone(f, gate);
    } else if (gate->arity == 1) {
        waiting *w = &f->waiting[gate->pair[0]];
        if (w->first_op < 0) w->first_op = gate->op;
        w->last_op = gate->op, w->last_gate = f->gates;
        qc_apply_gate(w->matrix, 2, gate, &(int){1}, false);
    } else {
        int legs[2];
        qc_block *block = open_block(f, gate->pair, gate->op, legs);
        block->last_op = gate->op, block->last_gate = f->gates;
        qc_apply_gate(block->matrix, 4, gate, legs, false);
    }
    f->error += fusing_error(gate);
    f->gates++;
}

qc_blocks qc_fuse(qc_run *run, qc_source source) {
    fusion f = begin(run, source.ops->width);
    finish(&f, qc_expand(run, source, fuse_gate, &f));
    return f.blocks;
}

/* One less the purity of the operator's Schmidt decomposition. */
double qc_entangling_strength(const cplx *matrix, bool crossed) {
    size_t own[4], other[4];
    qc_offsets((int[]){0, crossed ? 3 : 2}, 2, own);
    qc_offsets((int[]){1, crossed ? 2 : 3}, 2, other);
    double purity = 0;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j <= i; j++) {
            cplx sum = 0;
            for (int x = 0; x < 4; x++) sum += matrix[own[i] + other[x]] * conj(matrix[own[j] + other[x]]);
            purity += (i == j ? 1 : 2) * qc_norm2(sum);
        }
    return 1 - purity / 16;
}

/* Turns a block that is a product back into waiting gates. `earlier` holds the blocks before it on its wires. */
static void dissolve(fusion *f, qc_block *block, const int32_t *earlier) {
    static const qc_partition APART = {.count = 2, .largest = 1, .columns = {1, 2}, .rows = {1, 2}};
    cplx factors[16], product[16];
    double loss = qc_factor(f->run, block->matrix, 2, &APART, factors, product);
    if (loss > DISSOLVES) return;
    f->error += loss;
    for (int leg = 0; leg < 2; leg++) {
        int32_t wire = block->gate.pair[leg];
        memcpy(f->waiting[wire].matrix, factors + 4 * leg, sizeof f->waiting[wire].matrix);
        f->waiting[wire].first_op = f->waiting[wire].last_op = block->last_op;
        f->last[wire] = earlier[leg];
    }
    block->gate.arity = 0;
}

/* Of a block and the same block followed by a swap, keeps the one that entangles less. That choice is the same on both
 * sides, so a routed circuit comes out with the wires of the circuit that it was made from. */
static void untangle_pair(fusion *f, const qc_block *old, int32_t *renamed, int32_t (*earlier)[2]) {
    const int32_t *named = old->gate.pair;
    int32_t pair[] = {renamed[named[0]], renamed[named[1]]}, before[] = {f->last[pair[0]], f->last[pair[1]]};
    int32_t count = f->blocks.list.count;
    bool nothing_waits = f->waiting[pair[0]].first_op < 0 && f->waiting[pair[1]].first_op < 0;
    int legs[2];
    qc_block *block = open_block(f, pair, old->gate.op, legs);
    if (f->blocks.list.count > count) memcpy(earlier[count], before, sizeof before);
    block->last_op = old->last_op;
    double rounding = 2 * qc_apply_block(block->matrix, 4, old, legs, false, false);
    if (!nothing_waits || f->blocks.list.count == count)
        f->error += rounding; /* a product with the identity is exact */

    double strength = qc_entangling_strength(block->matrix, false),
           crossed = qc_entangling_strength(block->matrix, true);
    if (crossed < strength - 1e-4) {
        for (int i = 0; i < 3; i++) qc_apply_flip(block->matrix, 4, 4u << i % 2, 3 - i % 2);
        renamed[named[0]] = pair[1], renamed[named[1]] = pair[0];
    }
    if (fmin(strength, crossed) < 1e-12) dissolve(f, block, earlier[block - f->blocks.list.at]);
}

void qc_untangle(qc_run *run, qc_blocks *blocks) {
    fusion f = begin(run, blocks->width);
    int32_t *renamed = QC_NEW(run, int32_t, blocks->width);
    int32_t(*earlier)[2] = qc_alloc(run, (size_t)blocks->list.count * 3, sizeof *earlier);
    for (int32_t wire = 0; wire < blocks->width; wire++) renamed[wire] = wire;
    for (int32_t i = 0; i < blocks->list.count; i++) {
        qc_block *old = &blocks->list.at[i];
        qc_spend(run, 400);
        if (old->gate.arity == 2) {
            untangle_pair(&f, old, renamed, earlier);
        } else if (old->gate.shape == QC_DENSE) {
            waiting *w = &f.waiting[renamed[old->gate.pair[0]]];
            w->first_op = w->last_op = old->last_op;
            f.error += 2 * qc_apply_block(w->matrix, 2, old, &(int){1}, false, false);
        } else {
            int32_t *wires = old->gate.arity > 2 ? old->gate.wide : old->gate.pair;
            for (int leg = 0; leg < old->gate.arity; leg++) wires[leg] = renamed[wires[leg]];
            add_alone(&f, &old->gate);
        }
    }
    for (int32_t wire = 0; wire < blocks->width; wire++)
        blocks->remainder.output[wire] = renamed[blocks->remainder.output[wire]];
    finish(&f, blocks->remainder);
    int32_t kept = 0;
    for (int32_t i = 0; i < f.blocks.list.count; i++)
        if (f.blocks.list.at[i].gate.arity) QC_APPEND(f.blocks.list.at, kept, f.blocks.list.at[i]);
    f.blocks.list.count = kept;
    qc_free(run, blocks->list.at), qc_free(run, renamed), qc_free(run, earlier);
    *blocks = f.blocks;
}

double qc_apply_block(cplx *vector, int bits, const qc_block *block, const int *legs, bool transposed,
                      bool conjugated) {
    int arity = block->gate.arity;
    if (block->gate.shape != QC_DENSE) {
        qc_apply_gate(vector, bits, &block->gate, legs, conjugated); /* these are symmetric */
        return 4 * QC_ROUNDOFF;
    }
    cplx variant[16];
    if (transposed || conjugated) qc_variant(variant, block->matrix, arity, transposed, conjugated);
    qc_apply(vector, bits, transposed || conjugated ? variant : block->matrix, arity, legs);
    return arity == 1 ? qc_product_error(1) : qc_product_error(2);
}
