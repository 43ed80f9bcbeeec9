/* A one-ended peel that the original drives: each of its blocks is taken in turn, and the candidate's blocks only as
 * they fall inside the cluster that it touches. So the candidate never runs ahead, and the original can be made up on
 * the way. */
#include "api/unfold.h"
#include "dense/factor.h"
#include "peel/blocks.h"

enum { OWN, THEIRS };                 /* the original's wires are the column legs, and the candidate's the row legs */
enum { LARGEST = 5, MOST_TIES = 10 }; /* beyond these, the guess is given up */

typedef struct {
    int32_t size, wires[2][LARGEST];
    cplx matrix[];
} cluster;

typedef struct {
    cluster **at[2];  /* by side and wire */
    int32_t *cursor;  /* by the candidate's wire: its next place in the queue */
    int32_t *settled; /* the cursor when the wire was last in a cluster of its own */
    int32_t ties;
} front;

struct qc_follower {
    int32_t width;
    double threshold;
    qc_blocks blocks;
    int32_t *starts, *queue; /* the blocks on wire w are queue[starts[w] .. starts[w + 1]) */
    front front;
    cplx scratch[3][1 << 2 * LARGEST];
};

static size_t bytes_of(int size) { return sizeof(cluster) + qc_entries(size) * sizeof(cplx); }

static void install(front *f, cluster *c) {
    for (int leg = 0; leg < c->size; leg++) f->at[OWN][c->wires[OWN][leg]] = f->at[THEIRS][c->wires[THEIRS][leg]] = c;
    if (c->size == 1) f->settled[c->wires[THEIRS][0]] = f->cursor[c->wires[THEIRS][0]];
    f->ties += c->size - 1;
}

static front empty_front(qc_run *run, int32_t width, const int32_t *cursor, const int32_t *settled) {
    qc_spend(run, 100 * (int64_t)width);
    front f = {{QC_NEW(run, cluster *, width), QC_NEW(run, cluster *, width)},
               QC_NEW(run, int32_t, width),
               QC_NEW(run, int32_t, width),
               0};
    memcpy(f.cursor, cursor, width * sizeof *cursor), memcpy(f.settled, settled, width * sizeof *settled);
    return f;
}

static front copy_front(qc_run *run, const front *old, int32_t width) {
    front f = empty_front(run, width, old->cursor, old->settled);
    for (int32_t wire = 0; wire < width; wire++) {
        const cluster *c = old->at[OWN][wire];
        if (!f.at[OWN][wire]) install(&f, memcpy(qc_alloc(run, 1, bytes_of(c->size)), c, bytes_of(c->size)));
    }
    return f;
}

static void free_front(qc_run *run, front *f, int32_t width) {
    for (int32_t wire = 0; wire < width; wire++) {
        cluster *c = f->at[OWN][wire];
        for (int leg = 0; c && leg < c->size; leg++) f->at[OWN][c->wires[OWN][leg]] = NULL;
        if (c) qc_free(run, c);
    }
    qc_free(run, f->at[OWN]), qc_free(run, f->at[THEIRS]), qc_free(run, f->cursor), qc_free(run, f->settled);
}

static qc_blocks blocks_of(qc_run *run, const qc_ops *ops) {
    qc_blocks blocks = qc_fuse(run, (qc_source){ops, NULL, false});
    qc_untangle(run, &blocks);
    return blocks;
}

qc_follower *qc_follower_new(qc_run *run, const qc_ops *candidate, double threshold) {
    QC_ENTER(run, NULL);
    qc_follower *self = QC_NEW(run, qc_follower, 1);
    int32_t width = self->width = candidate->width, *starts = self->starts = QC_NEW(run, int32_t, width + 2);
    self->threshold = threshold, self->blocks = blocks_of(run, candidate);
    const qc_block *list = self->blocks.list.at;
    for (int32_t i = 0; i < self->blocks.list.count; i++)
        for (int leg = 0; leg < list[i].gate.arity; leg++) starts[qc_wires(&list[i].gate)[leg] + 2]++;
    for (int32_t wire = 0; wire < width; wire++) starts[wire + 2] += starts[wire + 1];
    self->queue = QC_NEW(run, int32_t, starts[width + 1]);
    for (int32_t i = 0; i < self->blocks.list.count; i++)
        for (int leg = 0; leg < list[i].gate.arity; leg++) {
            int32_t wire = qc_wires(&list[i].gate)[leg];
            self->queue[starts[wire + 1]] = i;
            starts[wire + 1]++;
        }

    self->front = empty_front(run, width, starts, starts);
    for (int32_t wire = 0; wire < width; wire++) {
        cluster *c = qc_alloc(run, 1, bytes_of(1));
        c->size = 1, c->wires[OWN][0] = c->wires[THEIRS][0] = wire;
        qc_identity(c->matrix, 1);
        install(&self->front, c);
    }
    return self;
}

static const qc_block *next_block(const qc_follower *self, const front *f, int32_t wire) {
    return f->cursor[wire] < self->starts[wire + 1] ? &self->blocks.list.at[self->queue[f->cursor[wire]]] : NULL;
}

/* Whether all the block's wires are in the cluster. If so, `legs` gets their places in its matrix. */
static bool lies_inside(const cluster *c, int side, const qc_block *block, int *legs) {
    for (int i = 0; i < block->gate.arity; i++) {
        int leg = 0;
        while (leg < c->size && c->wires[side][leg] != block->gate.pair[i]) leg++;
        if (leg == c->size) return false;
        legs[i] = leg + (side == THEIRS ? c->size : 0);
    }
    return true;
}

static void absorb_theirs(qc_run *run, const qc_follower *self, front *f, const cluster *c, cplx *matrix) {
    for (int leg = 0; leg < c->size; leg++) {
        const qc_block *block = next_block(self, f, c->wires[THEIRS][leg]);
        int legs[2];
        if (!block || !lies_inside(c, THEIRS, block, legs)) continue;
        const int32_t *wires = block->gate.pair;
        if (next_block(self, f, wires[0]) != next_block(self, f, wires[block->gate.arity - 1])) continue;
        qc_spend(run, 40 + 3 * (int64_t)qc_entries(c->size));
        qc_apply_block(matrix, 2 * c->size, block, legs, false, false);
        for (int i = 0; i < block->gate.arity; i++) f->cursor[wires[i]]++;
        leg = -1;
    }
}

static void split(qc_run *run, qc_follower *self, front *f, const cluster *whole) {
    cplx *matrix = self->scratch[0], *factors = self->scratch[1];
    qc_coupling coupling = {.strength = {{1}}};
    if (whole->size > 1) qc_measure_coupling(matrix, whole->size, &coupling);
    qc_partition parts = qc_partition_legs(&coupling, whole->size, self->threshold);
    if (parts.count == 1 || qc_factor(run, matrix, whole->size, &parts, factors, self->scratch[2]) > self->threshold)
        parts = qc_partition_legs(&coupling, whole->size, -1), factors = matrix;
    for (int g = 0; g < parts.count; g++) {
        int size = __builtin_popcount(parts.rows[g]), columns = 0, rows = 0;
        cluster *c = qc_alloc(run, 1, bytes_of(size));
        c->size = size;
        for (int leg = 0; leg < whole->size; leg++) {
            if (parts.columns[g] >> leg & 1) QC_APPEND(c->wires[OWN], columns, whole->wires[OWN][leg]);
            if (parts.rows[g] >> leg & 1) QC_APPEND(c->wires[THEIRS], rows, whole->wires[THEIRS][leg]);
        }
        memcpy(c->matrix, factors, qc_entries(size) * sizeof(cplx));
        factors += qc_entries(size);
        install(f, c);
    }
}

/* Where the original joins a lone wire to another, notes whom the candidate joins it to. */
static void note_partner(const qc_follower *self, const front *f, int32_t wire, int32_t partner, int32_t *instead) {
    const cluster *c = f->at[OWN][wire];
    const qc_block *block = next_block(self, f, c->wires[THEIRS][0]);
    if (c->size > 1 || instead[partner] >= 0 || !block || block->gate.arity < 2) return;
    const cluster *other = f->at[THEIRS][block->gate.pair[block->gate.pair[0] == c->wires[THEIRS][0]]];
    if (other->size == 1 && other->wires[OWN][0] != partner) instead[partner] = other->wires[OWN][0];
}

static bool take(qc_run *run, qc_follower *self, front *f, const qc_block *block) {
    cluster *first = f->at[OWN][block->gate.pair[0]], *second = f->at[OWN][block->gate.pair[block->gate.arity - 1]];
    cluster whole = *first;
    cplx *matrix = self->scratch[0];
    if (first == second) {
        memcpy(matrix, first->matrix, qc_entries(first->size) * sizeof(cplx));
    } else {
        if (first->size + second->size > LARGEST || f->ties >= MOST_TIES) return false;
        for (int side = 0; side < 2; side++)
            memcpy(whole.wires[side] + first->size, second->wires[side], second->size * sizeof(int32_t));
        whole.size += second->size, f->ties -= second->size - 1;
        qc_kron(matrix, first->matrix, first->size, second->matrix, second->size);
        qc_free(run, second);
    }
    f->ties -= first->size - 1;
    qc_free(run, first);
    qc_spend(run, 600 + (2 * whole.size + 4) * (int64_t)qc_entries(whole.size));
    int legs[2];
    lies_inside(&whole, OWN, block, legs);
    qc_apply_block(matrix, 2 * whole.size, block, legs, false, true);
    absorb_theirs(run, self, f, &whole, matrix);
    split(run, self, f, &whole);
    return true;
}

static qc_headway follow(qc_run *run, qc_follower *self, const qc_ops *ops, bool advance, int32_t *tied,
                         int32_t *instead) {
    int32_t width = self->width, *renamed = QC_NEW(run, int32_t, width);
    front f = copy_front(run, &self->front, width);
    qc_blocks blocks = blocks_of(run, ops);
    qc_headway headway = {.stuck = -1};
    for (int32_t wire = 0; wire < width; wire++) instead[wire] = -1, renamed[blocks.remainder.output[wire]] = wire;
    for (int32_t i = 0; i < blocks.list.count && headway.stuck < 0; i++) {
        const qc_gate *gate = &blocks.list.at[i].gate;
        assert(gate->shape == QC_DENSE);
        for (int leg = 0; gate->arity == 2 && leg < 2; leg++)
            note_partner(self, &f, gate->pair[leg], gate->pair[!leg], instead);
        if (!take(run, self, &f, &blocks.list.at[i])) headway.stuck = gate->op;
    }
    headway.ties = f.ties;
    for (int32_t wire = 0; wire < width; wire++) {
        headway.matched += f.settled[wire] - self->starts[wire];
        tied[wire] = f.at[OWN][wire]->size > 1;
    }
    if (advance) {
        for (int32_t wire = 0; wire < width; wire++) {
            cluster *c = f.at[THEIRS][wire];
            for (int leg = 0; c->wires[THEIRS][0] == wire && leg < c->size; leg++) {
                c->wires[OWN][leg] = renamed[c->wires[OWN][leg]];
                f.at[OWN][c->wires[OWN][leg]] = c;
            }
        }
        front old = self->front;
        self->front = f, f = old;
    }
    free_front(run, &f, width);
    qc_free(run, blocks.list.at), qc_free(run, blocks.remainder.output), qc_free(run, renamed);
    return headway;
}

qc_headway qc_follow(qc_run *run, qc_follower *follower, const qc_ops *ops, int advance, int32_t *tied,
                     int32_t *instead) {
    QC_ENTER(run, (qc_headway){0});
    return follow(run, follower, ops, advance, tied, instead);
}

void qc_follower_matching(const qc_follower *follower, int32_t *matching) {
    for (int32_t wire = 0; wire < follower->width; wire++) {
        int32_t label = follower->blocks.remainder.output[wire];
        const cluster *c = follower->front.at[THEIRS][label];
        for (int leg = 0; leg < c->size; leg++)
            if (c->wires[THEIRS][leg] == label) matching[c->wires[OWN][leg]] = wire;
    }
}
