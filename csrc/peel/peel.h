/* The state of a peel. With A = A_tail A_middle A_head, and B likewise, the front holds F = B_head A_head+ and the back
 * holds G = B_tail+ A_tail, each as a tensor product of clusters and each to within the running bound. */
#pragma once
#include "peel/blocks.h"

enum { QC_A, QC_B };
enum { QC_WIDEST_PATCH = 4 };

typedef struct {
    int32_t size;
    int32_t wires[2][QC_WIDEST]; /* A's are the column legs, B's the row legs */
    int32_t since[2];            /* for each side, the block next to where its wires were last untied, or -1 */
    uint64_t serial;
    cplx matrix[];
} qc_cluster;

typedef struct {
    qc_blocks blocks;
    int32_t *starts, *queue; /* the blocks on wire w are queue[starts[w] .. starts[w + 1]) */
    int32_t *cursor[2];      /* by end: those in the middle are queue[cursor[FRONT][w] .. cursor[BACK][w]) */
    int32_t left;
    qc_source source;
} qc_side;

typedef struct {
    qc_cluster **at[2]; /* by side and wire */
    int32_t ties;
} qc_frontier;

/* What a split threw away, as a gate in A. */
typedef struct {
    int32_t end, size, wires[QC_WIDEST_PATCH];
    int32_t places[QC_WIDEST_PATCH]; /* on each wire it comes before queue[place] */
    cplx *matrix;
} qc_patch;

struct qc_peel {
    int32_t width;
    qc_side sides[2];
    qc_frontier ends[2];
    double threshold, forgone;
    int widest_group;    /* that is multiplied out where the ends meet */
    double lost;         /* the sum of all rounding and of all that splits threw away */
    double unpatched;    /* what is left of it when `patches` are put in */
    double largest_loss; /* of one split */
    bool phase_known;
    uint64_t serial;
    QC_VEC(qc_patch) patches;
    cplx *scratch;
    int scratch_wires;
};

static inline const qc_block *qc_block_at(const qc_side *side, int32_t index) { return &side->blocks.list.at[index]; }

/* The block nearest to an end on one wire, or -1. */
static inline int32_t qc_head(const qc_side *side, int end, int32_t wire) {
    int32_t front = side->cursor[QC_FRONT][wire], back = side->cursor[QC_BACK][wire];
    return front == back ? -1 : side->queue[end == QC_FRONT ? front : back - 1];
}

/* The same, if it is the nearest on all its wires. */
static inline int32_t qc_ready(const qc_side *side, int end, int32_t wire) {
    int32_t index = qc_head(side, end, wire);
    if (index < 0) return -1;
    const qc_gate *gate = &qc_block_at(side, index)->gate;
    for (int i = 0; i < gate->arity; i++)
        if (qc_wires(gate)[i] != wire && qc_head(side, end, qc_wires(gate)[i]) != index) return -1;
    return index;
}

static inline void qc_take(qc_side *side, int end, int32_t index) {
    const qc_gate *gate = &qc_block_at(side, index)->gate;
    assert(qc_ready(side, end, qc_wires(gate)[0]) == index); /* no block between it and the end is left out */
    for (int i = 0; i < gate->arity; i++) side->cursor[end][qc_wires(gate)[i]] += end == QC_FRONT ? 1 : -1;
}

enum qc_stretch { QC_HEAD, QC_MIDDLE, QC_TAIL };

static inline enum qc_stretch qc_stretch_of(const qc_side *side, int32_t index) {
    int32_t wire = qc_wires(&qc_block_at(side, index)->gate)[0];
    int32_t front = side->cursor[QC_FRONT][wire], back = side->cursor[QC_BACK][wire];
    if (front > side->starts[wire] && index <= side->queue[front - 1]) return QC_HEAD;
    return back < side->starts[wire + 1] && index >= side->queue[back] ? QC_TAIL : QC_MIDDLE;
}

static inline int qc_leg_of(const int32_t *wires, int count, int32_t wire) {
    for (int leg = 0; leg < count; leg++)
        if (wires[leg] == wire) return leg;
    return -1;
}

/* Errors compound, since each is multiplied by factors that the earlier ones made slightly longer than unitary. */
static inline double qc_compounded(double sum) { return expm1(1.001 * sum); }

static inline double qc_phase_between(const qc_peel *peel) {
    return peel->sides[QC_B].blocks.remainder.phase - peel->sides[QC_A].blocks.remainder.phase;
}

double qc_phase_error(const qc_peel *peel);

/* The gates that a side's blocks were fused from, and for each wire the last of them before an end, or -1. */
typedef QC_VEC(qc_gate) qc_gate_list;
qc_gate_list qc_list_gates(qc_run *run, const qc_side *side);
int32_t *qc_last_gates_before(qc_run *run, const qc_peel *peel, int side, int end);

/* The clusters of both ends that are connected to one wire of A. */
typedef struct {
    int32_t size, wires[QC_WIDEST]; /* wires are only listed, and `matrix` only made, up to `widest_group` */
    cplx *matrix;                   /* G+ F on A's wires, or F G+ on B's */
    double error;
} qc_difference;

/* `members` gets all the group's wires of A, and marks[wire] is set for them. */
qc_difference qc_group_difference(qc_run *run, const qc_peel *peel, int32_t wire, int side, qc_ints *members,
                                  bool *marks);
