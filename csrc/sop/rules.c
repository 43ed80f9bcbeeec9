/* Step 4 on monomials: the path-sum rules, cheapest first. Each is a match and an apply, under its identity.
 *
 * They apply to a variable x whose terms are (pi/2) k x + pi x Q, for a Boolean polynomial Q of the others. g stands
 * for the terms without x, and [Q] for the value of Q as the integer 0 or 1.
 */
#include <stdlib.h>

#include "sop/partners.h"

enum { NONLINEAR_LEVEL = 20, MOST_DEAD = 1 << 20 };

typedef struct {
    qc_polynomial p;
    int32_t room;
    qc_boolean q;
} reducer;

/* Where a rule is tried. Its match fills in the partner, and the price unless it is always worth applying. */
typedef struct {
    int32_t x;
    qc_cofactor_shape shape;
    int32_t partner;
    bool priced;
    double made, removed; /* terms */
} site;

/* For assertions: how many terms hold both variables. */
static inline int32_t terms_with(qc_polynomial *p, int32_t x, int32_t y) {
    int32_t count = 0;
    for (int32_t i = 0; i < p->unknowns[x].uses.count; i++) {
        const qc_term *term = qc_term_at(p, p->unknowns[x].uses.at[i]);
        for (int32_t j = 0; j < term->size && !qc_is_dead(term); j++) count += qc_variables_of(p, term)[j] == y;
    }
    return count;
}

static int ascending(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

/* Reads Q from x's terms, leaving out the term x y. Two quarter turns on x alone become the constant of Q. */
static void read_cofactor(reducer *r, int32_t x, int32_t y, int quarters) {
    qc_polynomial *p = &r->p;
    qc_boolean *q = &r->q;
    const qc_ints *uses = qc_polynomial_uses(p, x);
    q->variables.count = q->ends.count = 0;
    q->one = quarters >= 2;
    for (int32_t i = 0; i < uses->count; i++) {
        const qc_term *term = qc_term_at(p, uses->at[i]);
        assert(!term->parity && qc_clifford(p->ring, term->phase) == (term->size == 1 ? quarters : 2));
        int32_t before = q->variables.count;
        for (int32_t j = 0; j < term->size; j++) {
            int32_t other = qc_variables_of(p, term)[j];
            if (other != x && other != y) QC_PUSH(p->run, q->variables, other);
        }
        if (q->variables.count > before) QC_PUSH(p->run, q->ends, q->variables.count);
    }
    if (qc_is_affine(q) && q->ends.count > 1) qsort(q->variables.at, q->ends.count, sizeof(int32_t), ascending);
}

static void take_out(reducer *r, int32_t x, int32_t y, int quarters) {
    read_cofactor(r, x, y, quarters);
    const qc_ints *uses = &r->p.unknowns[x].uses;
    for (int32_t i = 0; i < uses->count; i++) qc_polynomial_remove(&r->p, uses->at[i]);
    r->p.unknowns[x].gone = true;
}

/* Without room, only the rules that tie no variables together apply. */
static bool may_grow(const reducer *r, const site *at) {
    return r->room || (at->shape.monomials <= 2 && !at->shape.nonlinear);
}

/* sum_x 1 = 2, and sum_x (-1)^x = 0. */
static bool match_alone(reducer *r __attribute__((unused)), site *at) {
    return at->shape.quarters % 2 == 0 && !at->shape.monomials;
}

static void apply_alone(reducer *r, const site *at) {
    take_out(r, at->x, -1, at->shape.quarters);
    assert(!r->q.ends.count);
    r->p.out->scale += 2;
    r->p.out->zero |= at->shape.quarters == 2;
}

/* sum_x sum_(y in M) (-1)^(x (1 + M)) g = 2 g[y := 1 for y in M], for a monomial M. */
static bool match_forced(reducer *r __attribute__((unused)), site *at) {
    return at->shape.quarters == 2 && at->shape.monomials == 1;
}

static void apply_forced(reducer *r, const site *at) {
    take_out(r, at->x, -1, at->shape.quarters);
    assert(r->q.one && r->q.ends.count == 1);
    for (int32_t i = 0; i < r->q.variables.count; i++)
        qc_polynomial_substitute(&r->p, r->q.variables.at[i], &(qc_boolean){.one = true});
    r->p.out->scale += 2;
}

/* sum_z (-1)^(x P + z Q) g = sum_z (-1)^(x (P + Q) + z Q) g, by z -> z + x, where x and z are not in P or Q and z is
 * not in g. Two wires that get the same product then differ by a parity. */
static bool match_twin(reducer *r, site *at) {
    if (!at->shape.nonlinear || !may_grow(r, at)) return false;
    at->partner = qc_twin_for(&r->p, at->x);
    return at->partner >= 0;
}

static void apply_twin(reducer *r, const site *at) {
    int quarters = qc_shape_of(&r->p, at->partner).quarters;
    assert(quarters % 2 == 0 && !terms_with(&r->p, at->x, at->partner) && !r->p.stack.count);
    read_cofactor(r, at->partner, -1, quarters);
    QC_PUSH(r->p.run, r->p.stack, at->x);
    qc_polynomial_add_product(&r->p, qc_quarter_turns(r->p.ring, 2), 0, &r->q);
}

/* sum_x i^x (-1)^(x Q) = (1 + i) (-i)^[Q]. */
static bool match_quarter_turn(reducer *r, site *at) {
    if (at->shape.quarters % 2 == 0 || !may_grow(r, at)) return false;
    at->priced = true;
    at->made = at->shape.monomials * (at->shape.monomials + 1.0) / 2;
    at->removed = r->p.unknowns[at->x].live;
    return true;
}

static void apply_quarter_turn(reducer *r, const site *at) {
    qc_polynomial *p = &r->p;
    take_out(r, at->x, -1, at->shape.quarters);
    qc_times_one_plus_i(p->out, false);
    qc_polynomial_add_product(p, qc_quarter_turns(p->ring, 3), 0, &r->q);
}

/* sum_x,y (-1)^(x (y + Q)) g = 2 g[y := Q], for y not in Q. */
static bool match_pivot(reducer *r, site *at) {
    if (at->shape.quarters % 2 || !may_grow(r, at)) return false;
    at->partner = qc_pivot_for(&r->p, at->x, at->shape, &at->made);
    if (at->partner < 0) return false;
    at->priced = true;
    at->removed = r->p.unknowns[at->x].live + r->p.unknowns[at->partner].live - 1;
    return true;
}

static void apply_pivot(reducer *r, const site *at) {
    assert(terms_with(&r->p, at->x, at->partner) == 1);
    take_out(r, at->x, at->partner, at->shape.quarters);
    assert(r->q.ends.count == at->shape.monomials - 1); /* so that term was x y */
    qc_polynomial_substitute(&r->p, at->partner, &r->q);
    r->p.out->scale += 2;
}

static const struct {
    bool (*match)(reducer *, site *);
    void (*apply)(reducer *, const site *);
} RULES[] = {
    {match_alone, apply_alone}, {match_forced, apply_forced},
    {match_twin, apply_twin},   {match_quarter_turn, apply_quarter_turn},
    {match_pivot, apply_pivot},
};

/* Whether a priced rule fits the room and is no dearer than `level`. One that is only too dear is queued for later. */
static bool is_due(reducer *r, const site *at, int level) {
    double growth = at->made - at->removed;
    if (r->room && growth > 0 && r->p.live + growth > r->room) return false;
    int own_level = qc_level((int64_t)at->made) + (at->shape.nonlinear ? NONLINEAR_LEVEL : 0);
    if (own_level > level) qc_queue_push(&r->p.queue, at->x, own_level);
    return own_level <= level;
}

/* Tries the first rule that matches at x. Returns whether f changed. */
static bool step(reducer *r, int32_t x, int level) {
    const qc_unknown *unknown = &r->p.unknowns[x];
    if (unknown->gone || unknown->blocking || (!r->room && unknown->live > 3)) return false;
    site at = {.x = x, .shape = qc_shape_of(&r->p, x)};
    for (size_t i = 0; i < sizeof RULES / sizeof *RULES; i++) {
        if (!RULES[i].match(r, &at)) continue;
        if (at.priced && !is_due(r, &at, level)) return false;
        RULES[i].apply(r, &at);
        assert(!unknown->gone || !unknown->live);
        return true;
    }
    return false;
}

static qc_sum *reduce(const qc_sum *sum, int32_t room) {
    reducer r = {.room = room};
    qc_polynomial *p = &r.p;
    qc_polynomial_load(p, sum, room > 0);
    int64_t most_entries = MOST_DEAD + 8 * ((int64_t)p->entries.count + room);
    /* A rule can become affordable through a change next door, so sweep until nothing moves. */
    for (bool changed = true; changed;) {
        int32_t x;
        changed = false;
        for (x = 0; x < sum->places.count; x++)
            if (!p->unknowns[x].gone) qc_queue_push(&p->queue, x, 0);
        qc_spend(p->run, 10 * (int64_t)sum->places.count);
        for (int level; !p->out->zero && p->entries.count < most_entries && qc_queue_pop(&p->queue, &x, &level);)
            changed |= step(&r, x, level);
    }
    qc_free(p->run, r.q.variables.at);
    qc_free(p->run, r.q.ends.at);
    return qc_polynomial_finish(p, sum);
}

qc_sum *qc_reduce_polynomial(qc_run *run, const qc_sum *sum, int32_t room) {
    QC_ENTER(run, NULL);
    return reduce(sum, room);
}
