/* f as a table of terms with an index from variable to terms, so that a rule costs what it touches.
 * Multilinear monomials are a normal form: phases on parities and Toffoli gates that mean the same cancel here. */
#pragma once
#include "sop/queue.h"
#include "sop/sum.h"

/* A term with a zero phase is dead. It leaves the table at once, and the index when that is next read. */
typedef struct {
    qc_term term;
    uint64_t hash;
    int32_t next;
} qc_entry;

typedef struct {
    qc_ints uses;
    int32_t live;
    int32_t blocking; /* its terms that are neither a sign nor quarter turns on it alone */
    int32_t tally;    /* scratch, and 0 between uses */
    bool gone;
} qc_unknown;

typedef struct {
    qc_run *run;
    qc_ring *ring;
    qc_sum *out;
    bool expands; /* whether parities become monomials */
    qc_unknown *unknowns;
    QC_VEC(qc_entry) entries; /* number 0 ends a chain */
    qc_ints pool, stack;
    int32_t *table, live;
    size_t mask;
    qc_queue queue;
} qc_polynomial;

/* A Boolean function: `one` plus the XOR of monomials. Monomial i is variables[ends[i - 1] .. ends[i]). */
typedef struct {
    qc_ints variables, ends;
    bool one;
} qc_boolean;

static inline bool qc_is_affine(const qc_boolean *q) { return q->variables.count == q->ends.count; }
static inline qc_term *qc_term_at(qc_polynomial *p, int32_t index) { return &p->entries.at[index].term; }
static inline const int32_t *qc_variables_of(const qc_polynomial *p, const qc_term *term) {
    return p->pool.at + term->first;
}
static inline bool qc_is_dead(const qc_term *term) { return !term->phase.turn && !term->phase.rest; }

void qc_polynomial_load(qc_polynomial *p, const qc_sum *sum, bool expands);
/* Returns the sum that is left, and frees the rest. */
qc_sum *qc_polynomial_finish(qc_polynomial *p, const qc_sum *sum);
/* The live terms of x. */
qc_ints *qc_polynomial_uses(qc_polynomial *p, int32_t x);
/* The monomial `index` with x replaced by y, or 0 if there is none. */
int32_t qc_polynomial_find_renamed(qc_polynomial *p, int32_t index, int32_t x, int32_t y);
void qc_polynomial_remove(qc_polynomial *p, int32_t index);
/* Adds phase * (the monomial on top of the stack, from `base`) * [q], and pops the monomial. */
void qc_polynomial_add_product(qc_polynomial *p, qc_phase phase, int32_t base, const qc_boolean *q);
void qc_polynomial_substitute(qc_polynomial *p, int32_t y, const qc_boolean *q);
/* How many monomials phase * [the XOR of `count` monomials] has at most. */
double qc_expansion(const qc_ring *ring, qc_phase phase, int32_t count);
