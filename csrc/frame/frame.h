/* One end of the comparison: a single-wire gate on each wire, after a Clifford, after one edge of the ledger.
 *
 * With A the listed side and B the passed one, L K the front, L' K' the back and R the ledger,
 * B A+ is conjugate to K'+ L'+ (the blocks of B that are left) L K R, up to a phase and to what the ledger has lost.
 */
#pragma once
#include "dense/dense.h"
#include "frame/ledger.h"
#include "frame/script.h"

/* A multiple of a matrix in SU(2), and within rounding of it. It stands for that matrix. */
typedef struct {
    cplx at[4];
} qc_local;

typedef struct {
    qc_ledger *ledger;
    int edge;
    int32_t width, words;
    uint64_t *rows; /* K+ X K and K+ Z K for each wire */
    qc_local *locals;
    uint64_t *touched; /* the x and z of every string that it entered, or-ed together */
    uint64_t *scratch;
} qc_frame;

/* The blocks are those of one script, and are applied in order, or inverted from the last. */
typedef struct {
    const qc_script *script;
    bool inverted;
} qc_reading;

qc_frame qc_frame_new(qc_ledger *ledger, int edge, int32_t width);

static inline uint64_t *qc_row(const qc_frame *frame, int32_t wire, bool z) {
    return frame->rows + (2 * (size_t)wire + z) * qc_string_size(frame->words);
}

/* The sign that a rotation applied at this end has in the ledger. */
static inline int qc_edge_sign(const qc_frame *frame) { return frame->edge == QC_HEAD ? 1 : -1; }

/* K+ P K for a code on the wires. It lasts until the next call on this frame. */
const uint64_t *qc_pull_back(const qc_frame *frame, const int32_t *wires, int code);

/* These apply a gate beneath the single-wire gates. */
void qc_frame_quarter_turns(qc_frame *frame, const int32_t *wires, int code, int count);
void qc_frame_rotate(qc_frame *frame, const int32_t *wires, int code, qc_amount angle, int sign);
void qc_frame_swap(qc_frame *frame, const int32_t *wires);
void qc_frame_apply(qc_frame *frame, qc_reading reading, const qc_scene *block);
