/* A circuit, up to its global phase, as Cliffords and rotations about Z that are grouped into blocks. */
#pragma once
#include "frame/amount.h"

enum qc_deed_kind { QC_DO_H, QC_DO_X, QC_DO_TURN, QC_DO_UNBOUND, QC_DO_CX, QC_DO_CZ, QC_DO_SWAP };

typedef struct {
    uint8_t kind;
    uint8_t leg; /* of its block that it acts on, or that controls it */
    uint8_t quarter_turns;
    int32_t block, op;
    union {
        double radians; /* of a TURN, besides its quarter turns: pi / 4 at most */
        struct {
            int32_t form, scale;
        } unbound;
    };
} qc_deed;

/* A block: consecutive deeds on one or two wires. An UNBOUND deed is alone in its block. */
typedef struct {
    int32_t first, count, legs, wires[2];
} qc_scene;

typedef struct {
    const qc_frame_side *side;
    QC_VEC(qc_deed) deeds;
    QC_VEC(qc_scene) blocks; /* in an order in which they can be applied */
    double error;            /* bounds the distance from the ops */
} qc_script;

qc_script qc_script_of(qc_run *run, const qc_frame_side *side);
/* The ops that a block came from, leaving out those that only stand for a layout. `first` is -1 if none is left. */
qc_frame_span qc_span_of(const qc_script *script, const qc_scene *block);

/* Takes whole quarter turns out of the radians and returns them, modulo 4. Adds its rounding to `error`. */
int qc_take_quarter_turns(double *radians, double *error);
