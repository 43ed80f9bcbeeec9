/* A front that holds no ties, so that it stops at a fault and is cheap to copy. It moves by windows: a few wires,
 * with every step of both sides that lies inside them, whose matrix B F A+ is a product of single-wire gates. */
#pragma once
#include "api/patch.h"
#include "patch/steps.h"

enum { QC_WINDOW = 5, QC_WINDOW_ENTRIES = 1 << 2 * QC_WINDOW, QC_WINDOW_STEPS = 96, QC_MOST_PATCHES = 24 };

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

/* A gate that the candidate lacks. */
typedef struct {
    int32_t size, raw[2], after; /* it follows that gate of the candidate */
    bool harmless;               /* it changes nothing, or only phases that are then measured */
    cplx matrix[16];
    qc_patch_summary summary;
} qc_trial_patch;

typedef struct {
    int32_t twin, owner; /* B's wire for this wire of A, and A's for this wire of B */
    int32_t cursor[2];   /* by side: the next step on this wire */
    int32_t reached;     /* B's last gate before that */
    uint32_t untried;    /* bit k: windows of k wires around this wire of A */
    cplx gauge[4];       /* of this wire of A */
} qc_lane;

typedef struct {
    int32_t left;      /* steps on two wires */
    int32_t unsettled; /* once none is left: wires whose gauge is not the identity */
    int32_t futile;    /* how many patches in a row took the front no further than their own windows */
    bool halting;      /* some patch did not take it far */
    int32_t faults;    /* how many patches there are */
    qc_trial_patch patches[QC_MOST_PATCHES];
    qc_lane lanes[];
} qc_front;

struct qc_patcher {
    qc_run *run;
    int32_t width, *roles;
    double threshold;
    qc_strands sides[2];
    int32_t *matched; /* by step of B: a step of A that some front took with it, or -1 */
    int32_t furthest; /* the most two-wire steps that any front has taken */
    int64_t began, credit, work;
    qc_front *best;
};

/* Work beyond the credit is earned by matching gates, so that circuits with nothing in common cost next to nothing. */
static inline bool qc_patcher_spent(const qc_patcher *patcher) {
    int64_t done = patcher->run->work_done - patcher->began;
    return done > patcher->work || done > patcher->credit + 4000 * (int64_t)patcher->furthest * patcher->furthest;
}

static inline int32_t qc_all_pairs(const qc_patcher *patcher) {
    return patcher->sides[QC_A].pairs + patcher->sides[QC_B].pairs;
}

typedef struct {
    int size;
    int32_t wires[2][QC_WINDOW], cursors[2][QC_WINDOW], reached[QC_WINDOW]; /* the last two as after the move */
    int32_t count[2], steps[2][QC_WINDOW_STEPS];                            /* those on two wires, in order */
} qc_window;

static inline const qc_link *qc_step_at(const qc_patcher *patcher, int side, int32_t index) {
    return &patcher->sides[side].steps.at[index];
}

static inline const qc_link *qc_step_ahead(const qc_patcher *patcher, int side, int32_t index) {
    return qc_step_at(patcher, side, qc_step_at(patcher, side, index)->ahead);
}

qc_front *qc_front_start(const qc_patcher *patcher);
qc_front *qc_front_copy(const qc_patcher *patcher, const qc_front *front);
/* Takes every window of up to `widest` wires that is a product. Once the work is spent, only those of two. */
void qc_front_advance(qc_patcher *patcher, qc_front *front, int widest);

/* Visits the windows of `size` wires around a wire of A, until a visit answers true. */
typedef bool qc_visit(void *context, const qc_window *window);
bool qc_each_window(const qc_patcher *patcher, const qc_front *front, int32_t wire, int size, qc_visit *visit,
                    void *context);
/* The gauges with A's steps taken in, and with `both`, B's too. */
void qc_window_matrix(const qc_patcher *patcher, const qc_front *front, const qc_window *window, bool both,
                      cplx *matrix);

/* Column leg j goes to row leg rows[j] through gates[4 j ..]. */
typedef struct {
    int rows[QC_WINDOW];
    cplx gates[4 * QC_WINDOW];
} qc_product;

bool qc_as_product(const qc_patcher *patcher, const cplx *matrix, int size, qc_product *product);
void qc_front_take(qc_patcher *patcher, qc_front *front, const qc_window *window, const qc_product *product);

/* Hands over a new front, in which the patch is put but not yet listed. */
typedef void qc_offer(void *context, qc_front *child, const qc_trial_patch *patch);
/* Offers each patch that makes the window a product, with that move made. With `any_gate`, a patch on one wire may be
 * any unitary, which costs more. */
void qc_find_patches(qc_patcher *patcher, const qc_front *front, const qc_window *window, bool any_gate,
                     qc_offer *offer, void *context);
/* Offers each Pauli gate that could be missing at the last `places` before two wires of A, and have passed as gauge. */
void qc_find_paulis(const qc_patcher *patcher, const qc_front *front, const int32_t *wires, int places, qc_offer *offer,
                    void *context);

/* The stretch of one side that holds these steps. */
qc_position qc_span_of_steps(const qc_patcher *patcher, int side, const int32_t *steps, int32_t count);

/* Once no step is left, counts the wires whose gauge is a fault. With `listed`, adds a patch for each.
 * A wire that comes out in the wrong place counts as QC_MOST_PATCHES. */
int32_t qc_front_settle(const qc_patcher *patcher, qc_front *front, bool listed);
/* The first of those wires, or -1. */
int32_t qc_first_unsettled(const qc_patcher *patcher, const qc_front *front);
