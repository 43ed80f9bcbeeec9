/* Small dense linear algebra, with bounds on its rounding. docs/bound.md derives them.
 *
 * A matrix on k wires is stored by rows, so it is also a vector on 2k bits: column legs 0..k-1, row legs k..2k-1.
 */
#pragma once
#include <complex.h>
#include <math.h>

#include "angle.h"
#include "api/peel.h"
#include "runtime.h"

typedef double complex cplx;

static inline double qc_norm2(cplx z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }
static inline cplx qc_unit(cplx z) { return cabs(z) > 1e-100 ? z / cabs(z) : 1; }
static inline size_t qc_entries(int wires) { return (size_t)1 << 2 * wires; }

/* The index with a zero inserted at `bit`. */
static inline size_t qc_open_bit(size_t index, int bit) { return index + (index >> bit << bit); }

/* The relative error of one complex product: sqrt(5) roundoffs, or 2 with a fused multiply-add. */
#define QC_TIMES_ERROR (2.25 * QC_ROUNDOFF)

/* Rounding in a product with a matrix G of norm about 1 on `wires` wires, relative to the Frobenius norm of the other
 * factor. The moduli of G's n by n entries make a matrix of norm sqrt(n) at most, which bounds what the products lose.
 * Each of the n - 1 partial sums is G times a part of the other factor, so it loses one roundoff. */
static inline double qc_product_error(int wires) {
    double dimension = (double)(1 << wires);
    return 1.05 * (QC_TIMES_ERROR * sqrt(dimension) + (dimension - 1) * QC_ROUNDOFF);
}

/* offsets[i] holds the bits of i at the positions `legs`. */
void qc_offsets(const int *legs, int count, size_t *offsets);

void qc_apply(cplx *vector, int bits, const cplx *gate, int arity, const int *legs);
void qc_apply_hadamard(cplx *vector, int bits, int leg);
void qc_apply_flip(cplx *vector, int bits, size_t controls, int target);
void qc_apply_phase(cplx *vector, int bits, size_t controls, cplx phase);

/* out = in, transposed and conjugated as asked. */
void qc_variant(cplx *out, const cplx *in, int wires, bool transposed, bool conjugated);
void qc_identity(cplx *matrix, int wires);
/* `low` takes the low legs of `out`. */
void qc_kron(cplx *out, const cplx *low, int low_wires, const cplx *high, int high_wires);
/* out = a+ b */
void qc_adjoint_times(qc_run *run, cplx *out, const cplx *a, const cplx *b, int wires);

double qc_length(const cplx *vector, size_t count);
/* An upper bound on the operator norm, within 5% of it unless the norm is below `negligible`. */
double qc_norm_bound(qc_run *run, const cplx *matrix, int wires, double negligible);
/* An upper bound on the norm of M+ M - I. */
double qc_defect(qc_run *run, const cplx *matrix, int wires);

/* The matrix is within `slack` of a unitary whose eigenphases span the arc centre +- length / 2, ends included. */
typedef struct {
    double centre, length, slack;
} qc_arc;

qc_arc qc_eigenphases(qc_run *run, const cplx *matrix, int wires);
