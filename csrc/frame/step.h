/* Passing one block. The search proposes, and what is measured here is what counts. */
#pragma once
#include "frame/search.h"

/* A block after the old single-wire gates is: the twists, a quarter turn about `joint`, perhaps a swap, and new ones.
 */
typedef struct {
    qc_twists twists;
    int joint;
    bool swapped;
} qc_passage;

/* Returns false, having changed nothing, if no guess loses little enough. */
bool qc_pass_block(qc_search *search, qc_frame *frame, qc_reading reading, const qc_scene *block, int fitting,
                   double threshold, qc_passage *passage);

/* Makes one wire's gate the identity, by moving it into the Clifford and the ledger. */
void qc_flush_wire(qc_frame *frame, int32_t wire);

/* Passes any block, by entering its rotations as they are written. */
void qc_force_block(qc_frame *frame, qc_reading reading, const qc_scene *block);

/* L'+ L on one wire, for the front's L and the back's L'. */
qc_small qc_joined_locals(const qc_frame *front, const qc_frame *back, int32_t wire);
/* Moves that to the front. */
void qc_join_wire(qc_frame *front, qc_frame *back, int32_t wire);
