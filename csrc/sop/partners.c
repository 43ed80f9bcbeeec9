#include "sop/partners.h"

#include <math.h>

enum { LONGEST_NEGATED = 3 };

qc_cofactor_shape qc_shape_of(qc_polynomial *p, int32_t x) {
    const qc_ints *uses = qc_polynomial_uses(p, x);
    qc_cofactor_shape s = {0, 0, 0};
    for (int32_t i = 0; i < uses->count; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        if (term->size == 1) s.quarters = qc_clifford(p->ring, term->phase);
        s.monomials += term->size > 1;
        s.nonlinear += term->size > 2;
    }
    qc_spend(p->run, 20 + 5 * (int64_t)uses->count);
    return s;
}

/* How many terms y := Q makes, where Q is the rest of a cofactor of shape s. False if it may not be done, or if the
 * count passed `bound`. */
static bool count_substitution(qc_polynomial *p, int32_t y, qc_cofactor_shape s, double bound, double *cost) {
    int32_t count = s.monomials - 1;
    if (!count || (count == 1 && !s.nonlinear && !s.quarters)) {
        *cost = count ? p->unknowns[y].live - 1 : 0;
        return true;
    }
    if (p->unknowns[y].live - 1 >= bound) return false;
    const qc_ints *uses = qc_polynomial_uses(p, y);
    double terms = -(count + (s.quarters != 0)); /* the term x y is not substituted */
    for (int32_t i = 0; i < uses->count && terms < bound; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        qc_spend(p->run, 15);
        if (term->parity || (term->size == 1 && term->phase.rest)) {
            if (s.nonlinear) return false;
            terms += 1;
        } else if (term->phase.rest && (s.nonlinear || count > 1)) {
            return false;
        } else if (!p->expands && term->size > LONGEST_NEGATED) {
            return false;
        } else {
            terms += qc_expansion(p->ring, term->phase, count) + (s.quarters != 0);
        }
    }
    *cost = fmax(terms, 0);
    return terms < bound;
}

static void tally_neighbours(qc_polynomial *p, const qc_ints *uses, int change) {
    for (int32_t i = 0; i < uses->count; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        for (int32_t j = 0; j < term->size; j++) p->unknowns[qc_variables_of(p, term)[j]].tally += change;
        qc_spend(p->run, 3 * (int64_t)term->size);
    }
}

int32_t qc_pivot_for(qc_polynomial *p, int32_t x, qc_cofactor_shape s, double *cost) {
    const qc_ints *uses = &p->unknowns[x].uses;
    int32_t best = -1;
    *cost = INFINITY;
    if (s.nonlinear) tally_neighbours(p, uses, 1);
    for (int32_t i = 0; i < uses->count; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        if (term->size != 2) continue;
        int32_t y = qc_variables_of(p, term)[0] == x ? qc_variables_of(p, term)[1] : qc_variables_of(p, term)[0];
        double own;
        if (p->unknowns[y].tally <= 1 && count_substitution(p, y, s, *cost, &own) && own < *cost) best = y, *cost = own;
    }
    if (s.nonlinear) tally_neighbours(p, uses, -1);
    return best;
}

/* Whether adding z's cofactor to x's leaves fewer nonlinear terms. z must not be next to x. */
static bool is_twin(qc_polynomial *p, int32_t x, int32_t z) {
    if (z == x || p->unknowns[z].blocking || p->unknowns[z].tally) return false;
    qc_cofactor_shape s = qc_shape_of(p, z);
    if (s.quarters & 1 || s.nonlinear >= 2 * p->unknowns[x].live) return false;
    int32_t shared = 0;
    for (int32_t i = 0; i < p->unknowns[z].uses.count; i++) {
        int32_t index = p->unknowns[z].uses.at[i];
        shared += qc_term_at(p, index)->size > 2 && qc_polynomial_find_renamed(p, index, z, x);
    }
    return 2 * shared > s.nonlinear;
}

/* Looks for a twin among the variables that multiply one of x's nonlinear monomials too. */
int32_t qc_twin_for(qc_polynomial *p, int32_t x) {
    const qc_ints *uses = &p->unknowns[x].uses;
    int32_t rarest = -1, sample = 0, twin = -1;
    for (int32_t i = 0; i < uses->count; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        for (int32_t j = 0; j < term->size && term->size > 2; j++) {
            int32_t y = qc_variables_of(p, term)[j];
            if (y != x && (rarest < 0 || p->unknowns[y].live < p->unknowns[rarest].live))
                rarest = y, sample = uses->at[i];
        }
    }
    tally_neighbours(p, uses, 1);
    const qc_ints *candidates = qc_polynomial_uses(p, rarest);
    for (int32_t i = 0; i < candidates->count && twin < 0; i++) {
        const qc_term *term = qc_term_at(p, candidates->at[i]);
        qc_spend(p->run, 8);
        if (term->size != qc_term_at(p, sample)->size) continue;
        for (int32_t j = 0; j < term->size && twin < 0; j++) {
            int32_t z = qc_variables_of(p, term)[j];
            if (!p->unknowns[z].tally && qc_polynomial_find_renamed(p, sample, x, z) == candidates->at[i] &&
                is_twin(p, x, z))
                twin = z;
        }
    }
    tally_neighbours(p, uses, -1);
    return twin;
}
