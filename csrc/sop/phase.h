/* The coefficient of a term: a residue modulo r, and whatever else its angle holds. All of it is exact. */
#pragma once
#include "api/sop.h"
#include "runtime.h"

typedef unsigned __int128 qc_turn;

enum { QC_HALVINGS = 4 };

/* turn / modulus turns, plus rests[rest]. A negative `rest` stands for the negation, and 0 for nothing. */
typedef struct {
    qc_turn turn;
    int32_t rest;
} qc_phase;

/* Radians in fixed point, and symbols as an expression: quarters * (a form), or (left + right) / 2^shift.
 * So a sum costs constant time. `hash` is linear in the symbols, and they are only collected when it is 0. */
typedef struct {
    __int128 radians;
    uint64_t hash;
    bool symbolic;
    int32_t form, quarters, left, right, shift;
} qc_rest;

struct qc_ring {
    qc_run *run;
    qc_turn modulus, quarter; /* of a turn */
    QC_VEC(qc_rest) rests;
    qc_forms forms;
    __int128 *weights; /* by symbol, from qc_rest_collect */
    qc_ints collected;
};

int32_t qc_rest_add(qc_ring *ring, int32_t a, int32_t b);
int32_t qc_rest_of_form(qc_ring *ring, int32_t form, int32_t quarters);
/* Lists the symbols in ring->collected, perhaps more than once, with a positive multiple of their weights. */
void qc_rest_collect(qc_ring *ring, int32_t rest);

/* The phase of an op. What cannot be held exactly is added to `gap`. */
qc_phase qc_phase_of(qc_ring *ring, const qc_angle *angle, int32_t quarters, const int32_t *forms, double *gap);
/* Divides by 2^shift, if that is exact. */
bool qc_phase_halve(qc_ring *ring, qc_phase *phase, int shift);
qc_turn qc_turn_gcd(qc_turn a, qc_turn b);

static inline qc_turn qc_turn_add(const qc_ring *ring, qc_turn a, qc_turn b) {
    assert(a < ring->modulus && b < ring->modulus);
    return a + b >= ring->modulus ? a + b - ring->modulus : a + b;
}

static inline qc_phase qc_phase_add(qc_ring *ring, qc_phase a, qc_phase b) {
    int32_t rest = a.rest && b.rest ? qc_rest_add(ring, a.rest, b.rest) : a.rest + b.rest;
    return (qc_phase){qc_turn_add(ring, a.turn, b.turn), rest};
}

static inline qc_phase qc_phase_negate(const qc_ring *ring, qc_phase a) {
    return (qc_phase){a.turn ? ring->modulus - a.turn : 0, -a.rest};
}

static inline qc_phase qc_quarter_turns(const qc_ring *ring, int count) {
    return (qc_phase){(count & 3) * ring->quarter, 0};
}

/* The number of quarter turns in a Clifford phase, or -1. */
static inline int qc_clifford(const qc_ring *ring, qc_phase a) {
    qc_turn q = ring->quarter;
    return a.rest ? -1 : a.turn == 2 * q ? 2 : a.turn == 0 ? 0 : a.turn == q ? 1 : a.turn == 3 * q ? 3 : -1;
}

static inline bool qc_is_symbolic(const qc_ring *ring, int32_t rest) {
    return ring->rests.at[rest < 0 ? -rest : rest].symbolic;
}

static inline __int128 qc_radians(const qc_ring *ring, int32_t rest) {
    return rest < 0 ? -ring->rests.at[-rest].radians : ring->rests.at[rest].radians;
}
