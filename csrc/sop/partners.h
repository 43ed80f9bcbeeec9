/* Choosing the second variable of a rule. A poor choice costs time, and rules.c asserts that it is a valid one. */
#pragma once
#include "sop/polynomial.h"

/* The terms of a variable x that nothing blocks are (pi/2) quarters x + pi x Q, for a Boolean polynomial Q. */
typedef struct {
    int quarters;
    int32_t monomials, nonlinear; /* of Q */
} qc_cofactor_shape;

qc_cofactor_shape qc_shape_of(qc_polynomial *p, int32_t x);

/* The cheapest y that is a monomial of Q and occurs in no other, or -1. `cost` is how many terms replacing it makes. */
int32_t qc_pivot_for(qc_polynomial *p, int32_t x, qc_cofactor_shape s, double *cost);

/* A z that shares no term with x, whose terms are signs, and whose cofactor mostly repeats Q's products. Or -1. */
int32_t qc_twin_for(qc_polynomial *p, int32_t x);
