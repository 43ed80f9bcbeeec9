/* Carrying a Pauli through the rotations that are left, as a sum of Paulis. */
#pragma once
#include "frame/ledger.h"

typedef struct {
    int32_t axis;
    double weight;
} qc_component;

/* Zero bytes, but for the ledger, are a new one. */
typedef struct {
    qc_ledger *ledger;
    QC_VEC(qc_component) components;
    qc_ints places; /* for each axis, its component plus one, or 0 */
    uint64_t *scratch;
    double error; /* in the operator norm */
} qc_carried;

/* Sets the sum to R+ P R, for the ledger R. Returns false if it grows too long or meets an unbound angle. */
bool qc_carry(qc_carried *sum, const uint64_t *string);

/* Replaces the sum S by P S P, where P puts the wires of the mask in 0, and leaves P itself unwritten. */
void qc_restrict(qc_carried *sum, const uint64_t *mask);

/* Bounds on the operator norm of the sum less one of its axes, or less any other axis for -1. */
double qc_gap_at_least(const qc_carried *sum, int32_t axis);
double qc_gap_at_most(const qc_carried *sum, int32_t axis);
