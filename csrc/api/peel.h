/* Two-sided peeling, and the simulations that share its blocks. Side 0 is the original, A, and side 1 is B. */
#pragma once
#include "api/ops.h"

typedef struct qc_peel qc_peel;
typedef struct qc_state qc_state;

#define QC_WIDEST 10 /* wires of a dense matrix */
#define QC_MIDDLE_ROOM 32

enum qc_end { QC_FRONT, QC_BACK };
enum qc_role { QC_AS_KEPT, QC_AS_MEASURED, QC_AS_DISCARDED, QC_AS_ZERO };

/* A linear form is `scale` times the direction with that number. */
typedef struct {
    int32_t direction, scale;
} qc_symbol;

/* With `untangle`, swaps inside blocks become relabellings and blocks that entangle nothing dissolve.
 * A split may throw away `threshold` at most. The ops must outlive the peel. */
qc_peel *qc_peel_new(qc_run *run, const qc_ops *a, const qc_symbol *a_symbols, const qc_ops *b,
                     const qc_symbol *b_symbols, int untangle);
/* Puts every block back. */
void qc_peel_restart(qc_run *run, qc_peel *peel, double threshold);
/* Moves one end as far as clusters of `largest` wires with `ties` ties in all allow. */
void qc_peel_advance(qc_run *run, qc_peel *peel, int end, int largest, int ties);
/* If the front stands just before two flips of A under all the wires, takes them and returns true. */
int qc_peel_lift_fence(qc_peel *peel);

typedef struct {
    int32_t blocks, blocks_left, ties;
    int32_t wires_left;         /* that still have blocks, on the side with more of them */
    double error, largest_loss; /* the running bound, and the most that one split added to it */
    double forgone;             /* the weakest coupling that the threshold kept from being cut */
} qc_progress;

qc_progress qc_peel_progress(const qc_peel *peel);

typedef struct {
    double low, high, phase, trace_real, trace_imag;
    int32_t whole;       /* every group was narrow enough to multiply out */
    int32_t phase_known; /* if not, it depends on parameters, and `phase` and the trace mean nothing */
} qc_bounds;

typedef struct {
    int32_t wire, width; /* one of its wires in A, and how many it has */
    double low, high;
} qc_group;

/* Once no block is left: bounds on the distance, and the groups of clusters that are further than `notable` from the
 * identity, up to `room` of them. For each wire, involved[wire] is set if it is in such a group.
 * With `roles`, one end has not moved, and the bounds allow for those roles of the question's wires at that end. */
qc_bounds qc_peel_close(qc_run *run, qc_peel *peel, const int32_t *roles, int end, int strict_phase, double notable,
                        qc_group *groups, int32_t *room, int32_t *involved);

/* When only the front has moved and no block is left: for each output wire of A, the one of B that it feeds. */
void qc_peel_matching(const qc_peel *peel, int32_t *matching);

/* The difference acts on these wires, anywhere between the ops `before` and `after`. Either may be -1. */
typedef struct {
    int32_t before, after, width, wires[QC_WIDEST];
} qc_position;

/* Slides the group on `wire` through one side's gates, and lists the stretches where it is narrowest.
 * Not after `untangle`. */
int32_t qc_peel_slide(qc_run *run, qc_peel *peel, int32_t wire, int side, int growth, qc_position *positions,
                      int32_t room);

/* Where one end stopped matching: for each side, a span of ops and its wires. */
typedef struct {
    int32_t first[2], last[2], wires[2][QC_WIDEST]; /* -1 where there is none */
} qc_stop;

int32_t qc_peel_stops(qc_run *run, const qc_peel *peel, int end, qc_stop *stops, int32_t room);

/* With no ties at either end, and not after `untangle`: what is left, on the wires of A. The distance is that of
 * middles[0] from: gauges[8 w ..] on each wire w, middles[1], moving wire sources[w] to w, and gauges[8 (width + w)
 * ..]. Each of `middles` starts as a copy of its side with room for QC_MIDDLE_ROOM more ops, wires and angles for each
 * wire. */
void qc_peel_middle(qc_run *run, qc_peel *peel, qc_ops *middles, double *gauges, int32_t *sources);

/* How a state is held: as dense parts of `widest` wires at most, or with a `bond`, as a matrix product. */
typedef struct {
    int32_t widest, bond;
} qc_reach;

/* The overlap of the two outputs, for a product input in characters 01+-rl. */
typedef struct {
    double real, imag, distance; /* distance = sqrt(2 - 2 |overlap|), free of cancellation */
    double error;                /* bounds the error of each */
    int32_t whole;               /* if not, some wires grew too entangled: `distance` is only a lower bound */
    double phase_error;          /* what the global phases add to the error of the overlap */
} qc_probe;

/* With `at_cut`, the input is fed in where the front stands. It then bounds the distance, but is no witness. */
qc_probe qc_peel_probe(qc_run *run, qc_peel *peel, const char *input, int at_cut, qc_reach reach);

typedef struct {
    int32_t arity, wires[QC_WIDEST];
    double *matrix; /* by rows, with wires[0] as the lowest bit */
} qc_taped_gate;

/* The gates that a probe would apply: A+ B up to a phase, to within `error`. They live as long as the run. */
typedef struct {
    int32_t whole, count; /* it is not whole if a block has more than two wires */
    qc_taped_gate *gates;
    int32_t *ends; /* for each wire at the end, the wire that the gates call it */
    double error;
} qc_tape;

qc_tape qc_peel_tape(qc_run *run, qc_peel *peel);

/* Once the ends have met: a lower bound on the distance over all inputs, from how this one feels the small losses. */
double qc_peel_drift(qc_run *run, qc_peel *peel, const char *input, int widest);

/* For each wire, the input character that the first single-wire gates of A take nearest to bits[wire]. */
void qc_classical_input(qc_run *run, const qc_ops *a, const char *bits, char *input);

/* The output of one side's middle, with both ends' clusters as part of B's. After a restart, that is the whole side. */
qc_state *qc_peel_simulate(qc_run *run, qc_peel *peel, int side, const char *input, qc_reach reach);
void qc_state_free(qc_run *run, qc_state *state);
int32_t qc_state_lost(const qc_state *state); /* how many wires grew too entangled to follow */
double qc_state_error(const qc_state *state);
/* The probability that each wire is found in its character's state; x is any. Returns whether that is known. */
int qc_state_probability(qc_run *run, const qc_state *state, const char *event, double *probability);
/* Replaces each ? in the event by that wire's value in the largest amplitude, or by x if that is not known. */
void qc_state_likeliest(qc_run *run, const qc_state *state, char *event);

/* Bounds on the distance of two outputs, under the roles of their wires. */
qc_bounds qc_state_gap(qc_run *run, qc_state *a, qc_state *b, const int32_t *roles);

/* Applies ops to the low bits of a dense complex vector. Returns the relative rounding error. */
double qc_apply_ops(qc_run *run, const qc_ops *ops, double *vector, int bits);

enum qc_contact_kind { QC_ON_BLOCK, QC_ON_WIDE_GATE, QC_ON_PARAMETER, QC_AT_END };

/* One wire's passage through an entangling block. No number here changes when single-wire gates move between blocks. */
typedef struct {
    int32_t wire, partner; /* input wires, followed through swaps */
    int32_t kind, label;   /* the label is a wide gate's arity, or a parameter's direction */
    double strength, crossed_strength, turn;
} qc_contact;

/* Lists up to `depth` contacts of each wire in time order, then two for its end, and returns their number.
 * travel[w] is the output that input w reaches, and
 * rest[8 w ..] the single-wire gate after its last contact. */
int32_t qc_skeleton(qc_run *run, const qc_ops *ops, const qc_symbol *symbols, int32_t depth, qc_contact *contacts,
                    int32_t *travel, double *rest);
