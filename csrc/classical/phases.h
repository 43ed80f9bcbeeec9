/* Phases in 2^-128 turns, which wrap as unsigned integers do: those of a circuit's ops, and sums that vary with the
 * input. */
#pragma once
#include "classical/bdds.h"

typedef unsigned __int128 qc_phase128;

#define QC_HALF_TURN ((qc_phase128)1 << 127)
#define QC_QUARTER_TURN ((qc_phase128)1 << 126)

struct qc_dyadic {
    qc_ops ops;
    qc_phase128 *quarters; /* a quarter of each angle */
};

/* A sum of phases, each under a condition, as one diagram for each of its bits. A multi-terminal diagram would need a
 * terminal for each value, and a Fourier transform of n wires has 2^n of them. All its functions are loose. */
typedef struct {
    qc_bdds *bdds;
    qc_phase128 constant;
    DdNode *columns[QC_PHASE_BITS][2]; /* summands that wait for a third */
} qc_adder;

void qc_adder_add(qc_adder *adder, qc_phase128 phase, DdNode *condition);
/* Ends the sum. */
void qc_adder_bits(qc_adder *adder, DdNode **bits);
