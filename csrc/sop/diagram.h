/* Step 6: one factor's multi-terminal decision diagram, in a CUDD manager of its own. */
#pragma once
#include "cudd.h"
#include "sop/sum.h"

typedef struct {
    qc_run *run;
    const qc_sum *sum;
    const int32_t *order;
    double nodes; /* expected */
    int flags;
    const qc_weights *weights;
    qc_turn unit; /* every residue is a multiple of it, and a terminal holds that multiple */
    DdManager *manager;
} qc_diagram;

/* Makes the manager, which the caller ends even if a limit strikes, and returns the diagram of f. */
DdNode *qc_diagram_build(qc_diagram *diagram);
void qc_diagram_count(qc_diagram *diagram, DdNode *root, qc_counts *counts);
