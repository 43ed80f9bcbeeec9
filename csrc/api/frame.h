/* Peeling in a Clifford frame. docs/frame.md has the argument. */
#pragma once
#include "api/ops.h"

/* A symbol times the whole number high * 2^62 + low, which is below 2^100 in size. */
typedef struct {
    int64_t symbol, high, low;
} qc_weight;

/* Linear form f of the ops is weights[starts[f] .. starts[f + 1]), by ascending symbol. */
typedef struct {
    const qc_ops *ops;
    const int32_t *starts;
    const qc_weight *weights;
} qc_frame_side;

/* A phase on k wires is 2^k - 1 rotations, so no op may have more than this many. */
#define QC_FRAME_ARITY 7

/* About how many rotations the ops make that are no Cliffords, or -1 if an op is too wide. */
int64_t qc_frame_rotations(const qc_ops *ops);

typedef struct {
    int32_t listed_by_blocks, passed_by_blocks; /* otherwise gate by gate */
    int32_t one_ended;                          /* the back stays where it is */
    int32_t cut;                                /* the front passes no more blocks than this, unless it is -1 */
    double threshold;                           /* the most that one step may throw away */
    double snap;                                /* a smaller angle is thrown away at once */
} qc_frame_plan;

/* What is compared at an output. SHUFFLED is WHOLE, on a wire that may change places with others like it. */
enum qc_output { QC_OUTPUT_WHOLE, QC_OUTPUT_BIT, QC_OUTPUT_NOTHING, QC_OUTPUT_SHUFFLED };

typedef struct {
    double low, high;
    double low_in_any_order; /* of the shuffled wires */
    int32_t rotations, rotations_left, blocks, blocks_left;
} qc_frame_bounds;

/* Bounds on the distance up to a phase. The `clean` wires start in 0, and the listed side must leave them idle. */
qc_frame_bounds qc_frame_compare(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed,
                                 qc_frame_plan plan, const int32_t *outputs, const int32_t *clean, int32_t clean_count);

/* Ops from `first` to `last`, on one or two wires. An absent wire is -1, and so is an op at the circuit's edge. */
typedef struct {
    int32_t first, last, wires[2];
} qc_frame_span;

typedef struct {
    int32_t count; /* of the spans of the passed side */
    int32_t width; /* of the difference where it is narrowest, or 0 if the spans are where the ends stopped */
    int32_t cut;   /* a plan with this cut has its ends meet at the fault. -1 if there is none. */
    qc_frame_span nearest[2]; /* the listed side's last rotations that each end matched. It may have no wire. */
} qc_frame_place;

/* Where the passed side parts from the listed one. */
qc_frame_place qc_frame_locate(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed,
                               qc_frame_plan plan, qc_frame_span *spans, int32_t room);

/* For guessing layouts. With the side as rotations by pi / 4 at most and then a Clifford K, writes K+ Z K for each
 * output: strings[output * width + input] is 1 for X, 2 for Z and 3 for Y. */
void qc_frame_outline(qc_run *run, const qc_frame_side *side, int by_blocks, double threshold, uint8_t *strings);
