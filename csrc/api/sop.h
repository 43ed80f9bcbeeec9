/* The exact method: sums of powers, sqrt(2)^scale * sum_y omega^f(y). docs/method.md describes the steps. */
#pragma once
#include "api/ops.h"

/* Step 1. `forms` gives equal linear forms of the two circuits equal numbers. `roles` has one flag set per wire. */
enum qc_wire_role { QC_ZERO_INPUT = 1, QC_MEASURED = 2, QC_DISCARDED = 4 };
void qc_cancel(qc_run *run, qc_ops *a, qc_ops *b, const int32_t *a_forms, const int32_t *b_forms, const uint8_t *roles);

/* Linear form k is the sum of weights[i] * (symbol number symbols[i]) over starts[k] <= i < starts[k + 1]. */
typedef struct {
    int32_t symbol_count;
    int32_t *starts, *symbols;
    int64_t *weights;
} qc_forms;

/* The phases that a family of sums may use. Its modulus covers the angles of both circuits, and any tags. */
typedef struct qc_ring qc_ring;
qc_ring *qc_ring_new(qc_run *run, const qc_ops *a, const qc_ops *b, const qc_forms *forms, int tags);

typedef struct qc_sum qc_sum;

#define QC_RADIAN_BITS 96 /* after the point, in fixed-point radians */

/* Wide numbers are two words, the low one first. */
typedef struct {
    int32_t variables, terms, zero;
    int32_t irrational, symbolic; /* how many terms hold radians or symbols, and how many of them symbols */
    int32_t symbolic_constant;
    int64_t scale;
    uint64_t modulus[2], turn[2], radians[2]; /* the constant of f is turn / modulus turns plus the radians */
    double gap; /* the sum is exact for circuits within this distance, in all, of the given ones */
} qc_summary;

void qc_sum_summary(qc_run *run, const qc_sum *sum, qc_summary *summary);
int32_t qc_sum_term(const qc_sum *sum, int32_t index, const int32_t **variables);
void qc_sum_free(qc_run *run, qc_sum *sum);

/* Steps 2 and 3. A wire holds a variable or one of these. */
#define QC_ZERO -1
#define QC_ONE -2
qc_sum *qc_sum_new(qc_run *run, qc_ring *ring);
/* Puts each wire in one of the states 01+-rl. A '*' takes the variable of `shared`, or without that a new one. */
void qc_sum_prepare(qc_run *run, qc_sum *sum, const char *states, const int32_t *shared, int conjugate, int32_t *wires);
void qc_sum_apply(qc_run *run, qc_sum *sum, const qc_ops *ops, const int32_t *forms, int conjugate, int32_t *wires);
qc_sum *qc_sum_contract(qc_run *run, const qc_sum *sum, const int32_t *left, const int32_t *right, int32_t count);

/* Step 4. With `room` 0 only the rules that tie no variables together apply. Otherwise it bounds the terms. */
qc_sum *qc_reduce_polynomial(qc_run *run, const qc_sum *sum, int32_t room);
qc_sum *qc_reduce_affine(qc_run *run, const qc_sum *sum);

/* Every multiple of pi / QC_SNAP_DENOMINATOR / 2^QC_FINEST is a power of omega once a circuit has radians. */
#define QC_SNAP_DENOMINATOR 3840
#define QC_FINEST 38
/* Moves each term with radians to a multiple of pi / denominator, if one is `within` reach. */
qc_sum *qc_sum_snap(qc_run *run, const qc_sum *sum, int64_t denominator, double within);
/* Moves each decimal of a circuit to a multiple of pi within its rounding, and returns the summed gaps. */
double qc_ops_snap(qc_run *run, qc_ops *ops);

/* Step 5. Fills `factors`, which has room for one per variable, and returns their number. They have no constant. */
int32_t qc_sum_split(qc_run *run, const qc_sum *sum, qc_sum **factors);

/* Step 6. Each order lists the variables from the top, and comes with an estimate of the diagram's nodes. */
double qc_order_fixed(qc_run *run, const qc_sum *sum, int by_qubit, int32_t *order);
/* Replaces `order` with a greedy one that starts at order[start], if that has fewer than `nodes`. */
double qc_order_greedy(qc_run *run, const qc_sum *sum, int32_t start, double nodes, int32_t *order);

/* Each of the `count` records is a residue j in two words, then N_j in `limbs` words. */
typedef struct {
    int32_t count, limbs;
    int64_t nodes;
    uint64_t *records;
} qc_counts;

/* A count may give each variable a weight w for when it is 1. It then finds, for each residue, the mean over all
 * assignments of their weights' product. A complex number is its two parts, times 2^(64 limbs - 2) in two's complement.
 * The weight of variable v is number places[v] in `numbers`, or 1 if that is -1. */
typedef struct {
    int32_t limbs;
    int32_t *places;
    uint64_t *numbers;
} qc_weights;

/* Returns the same sum with signs for its only terms, and writes each variable's weight to `turns` as a residue.
 * That has room for two words for each variable of `sum`, and four for each term.
 * If `tagged`, named variable k of n also adds 2^k / 2^(n + 1) turns, so a residue spells an outcome and a sign. */
#define QC_MOST_TAGS 20
qc_sum *qc_sum_separate(qc_run *run, const qc_sum *sum, int tagged, uint64_t *turns);

enum qc_count_flag { QC_SIFT = 1, QC_SEQUENTIAL = 2 };
void qc_count_directly(qc_run *run, const qc_sum *sum, qc_counts *counts);
/* Returns 0 if the factor's own modulus is above 2^53. `nodes` is an estimate, and `weights` may be NULL. */
int qc_count_diagram(qc_run *run, const qc_sum *sum, const int32_t *order, double nodes, int flags,
                     const qc_weights *weights, qc_counts *counts);
void qc_counts_free(qc_run *run, qc_counts *counts);

/* Sampling. Marking wire k adds the term (symbol k) * wire, which every rule carries along. */
void qc_sum_mark(qc_run *run, qc_sum *sum, const int32_t *wires, int32_t width);
/* Takes the marks off, and names the variables that outputs show. Output k is flips[k] plus the parity of the names in
 * term rows[k] of *parities, or flips[k] alone if rows[k] is -1. Phases that no outcome depends on are dropped. */
qc_sum *qc_sum_unmark(qc_run *run, const qc_sum *sum, int32_t *rows, uint8_t *flips, qc_sum **parities);
/* Writes the names of the named variables, in their order, and returns their number. */
int32_t qc_sum_names(qc_run *run, const qc_sum *sum, int32_t *names);
/* The sum over the named variables of |the sum over the others|^2, with the first `count` names fixed to `bits`. */
qc_sum *qc_sum_marginal(qc_run *run, const qc_sum *sum, const char *bits, int32_t count);
