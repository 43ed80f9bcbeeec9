/* Solving for the unknown part of a patch. The purity of a pair of legs is 1 just if they split off, and it is a
 * polynomial of low degree in the patch's entries, so this looks for the maxima of that polynomial. */
#pragma once
#include "dense/dense.h"

/* 1 if a row leg and a column leg of a unitary split off as a factor, and less otherwise. */
double qc_purity(const cplx *matrix, int size, int row, int column);

/* The phases z, two at most, for which those legs of `still` + z `turning` split off. */
int qc_solve_turn(qc_run *run, const cplx *still, const cplx *turning, int size, int row, int column, cplx *phases);

/* Unit vectors p, four at most, for which the sum of p[a] terms[a] takes each column leg j to row leg rows[j] alone. */
int qc_solve_gate(qc_run *run, cplx *const *terms, int size, const int *rows, double (*found)[4]);
