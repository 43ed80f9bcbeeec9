/* Light cones through what a peel has left: the gates that one output wire can feel. docs/faults.md has the argument.
 */
#pragma once
#include "api/peel.h"

typedef struct qc_cones qc_cones;

/* The state of a `fixed` wire is given at the circuits' input, so the matched gates in its future stay in the cones.
 * That of any other is given where those gates begin. The peel must not move while the cones are in use. */
qc_cones *qc_cones_new(qc_run *run, const qc_peel *peel, const int32_t *fixed);
void qc_cones_free(qc_run *run, qc_cones *cones);

/* How many wires the two cones of one output reach together, or 0 if the sides agree there to within `negligible`. */
int32_t qc_cones_width(qc_run *run, const qc_cones *cones, int32_t output, int measured, double negligible);

/* A state whose `output` wire is as that side leaves it. With -1, all the wires are. */
qc_state *qc_cones_simulate(qc_run *run, const qc_cones *cones, int side, int32_t output, const char *input,
                            qc_reach reach);
