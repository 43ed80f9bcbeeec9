/* Arithmetic on the table of terms. rules.c decides what to do with it.
 * Lists of variables are built on p->stack and named by where they start, since the stack may move. */
#include "sop/polynomial.h"

enum { LONGEST_EXPANSION = 3000 };

static bool blocks(const qc_ring *ring, const qc_term *term) {
    int k = qc_clifford(ring, term->phase);
    return term->size == 1 ? k < 0 : term->parity || k != 2;
}

static void tally(qc_polynomial *p, const qc_term *term, int change) {
    int blocking = blocks(p->ring, term) ? change : 0;
    p->live += change;
    for (int32_t i = 0; i < term->size; i++) {
        int32_t x = p->pool.at[term->first + i];
        qc_unknown *unknown = &p->unknowns[x];
        unknown->live += change;
        unknown->blocking += blocking;
        assert(0 <= unknown->blocking && unknown->blocking <= unknown->live && (change < 0 || !unknown->gone));
        assert(!i || p->pool.at[term->first + i - 1] < x);
        if (!unknown->blocking && (p->expands || unknown->live <= 3))
            qc_queue_push(&p->queue, x, unknown->live <= 3 ? 0 : qc_level(unknown->live));
    }
    qc_spend(p->run, 15 + 10 * (int64_t)term->size);
}

static uint64_t hash_of(const int32_t *variables, int32_t size, bool parity) {
    uint64_t hash = parity;
    for (int32_t i = 0; i < size; i++) hash = (hash + variables[i] + 2) * 0x9e3779b97f4a7c15u;
    return qc_mix(hash);
}

static int32_t find(qc_polynomial *p, const int32_t *variables, int32_t size, bool parity, uint64_t hash) {
    int32_t index = p->table[hash & p->mask];
    qc_spend(p->run, p->mask >> 16 ? 100 : 25);
    for (; index; index = p->entries.at[index].next) {
        const qc_term *term = qc_term_at(p, index);
        if (p->entries.at[index].hash == hash && term->size == size && term->parity == parity &&
            !memcmp(p->pool.at + term->first, variables, size * sizeof *variables))
            break;
    }
    return index;
}

static void file(qc_polynomial *p, int32_t index) {
    int32_t *head = &p->table[p->entries.at[index].hash & p->mask];
    p->entries.at[index].next = *head;
    *head = index;
}

static void resize_table(qc_polynomial *p, size_t terms) {
    while (p->mask < 2 * terms) p->mask = 2 * p->mask + 1;
    qc_free(p->run, p->table);
    p->table = QC_NEW(p->run, int32_t, p->mask + 1);
    for (int32_t i = 1; i < p->entries.count; i++)
        if (!qc_is_dead(qc_term_at(p, i))) file(p, i);
}

void qc_polynomial_remove(qc_polynomial *p, int32_t index) {
    int32_t *link = &p->table[p->entries.at[index].hash & p->mask];
    while (*link != index) link = &p->entries.at[*link].next;
    *link = p->entries.at[index].next;
    tally(p, qc_term_at(p, index), -1);
    qc_term_at(p, index)->phase = (qc_phase){0, 0};
}

/* Adds a term on the variables from `base` to the top of the stack. */
static void add(qc_polynomial *p, qc_phase phase, int32_t base, bool parity) {
    int32_t size = p->stack.count - base;
    if (!size) {
        if (!parity) qc_add_constant(p->out, phase);
        return;
    }
    const int32_t *variables = p->stack.at + base;
    parity &= size > 1;
    uint64_t hash = hash_of(variables, size, parity);
    int32_t index = find(p, variables, size, parity, hash);
    if (index) {
        qc_term *term = qc_term_at(p, index);
        phase = qc_phase_add(p->ring, phase, term->phase);
        if (!phase.turn && !phase.rest) {
            qc_polynomial_remove(p, index);
            return;
        }
        tally(p, term, -1);
        term->phase = phase;
    } else {
        if ((size_t)p->live > p->mask) resize_table(p, p->live);
        index = p->entries.count;
        QC_PUSH(p->run, p->entries, (qc_entry){{phase, p->pool.count, size, parity}, hash, 0});
        file(p, index);
        for (int32_t i = 0; i < size; i++) {
            QC_PUSH(p->run, p->pool, variables[i]);
            QC_PUSH(p->run, p->unknowns[variables[i]].uses, index);
        }
        qc_spend(p->run, 20 + 15 * (int64_t)size);
    }
    tally(p, qc_term_at(p, index), 1);
}

/* Pushes the union of the sorted lists stack[base .. top) and `other`, or under `parity` their XOR. */
static void push_merged(qc_polynomial *p, int32_t base, const int32_t *other, int32_t size, bool parity) {
    for (int32_t i = base, top = p->stack.count, j = 0; i < top || j < size;) {
        int32_t mine = i < top ? p->stack.at[i] : INT32_MAX, theirs = j < size ? other[j] : INT32_MAX;
        if (mine != theirs || !parity) QC_PUSH(p->run, p->stack, mine < theirs ? mine : theirs);
        i += mine <= theirs;
        j += theirs <= mine;
    }
}

/* [q_1 + ... + q_n] = sum over nonempty S of (-2)^(|S| - 1) prod_S q_i. */
static void expand(qc_polynomial *p, qc_phase phase, int32_t base, const qc_boolean *q, int32_t from) {
    qc_phase doubled = {0, 0};
    if (from + 1 < q->ends.count) doubled = qc_phase_negate(p->ring, qc_phase_add(p->ring, phase, phase));
    for (int32_t i = from, top = p->stack.count; i < q->ends.count; i++, p->stack.count = top) {
        int32_t start = i ? q->ends.at[i - 1] : 0;
        push_merged(p, base, q->variables.at + start, q->ends.at[i] - start, false);
        add(p, phase, top, false);
        if (doubled.turn || doubled.rest) expand(p, doubled, top, q, i + 1);
    }
}

void qc_polynomial_add_product(qc_polynomial *p, qc_phase phase, int32_t base, const qc_boolean *q) {
    if (q->one) add(p, phase, base, false); /* [1 + Q] = 1 - [Q] */
    expand(p, q->one ? qc_phase_negate(p->ring, phase) : phase, base, q, 0);
    p->stack.count = base;
}

double qc_expansion(const qc_ring *ring, qc_phase phase, int32_t count) {
    double total = 0, subsets = 1;
    for (int32_t size = 1; size <= count && (phase.turn || phase.rest) && total < 1e12; size++) {
        total += subsets *= (double)(count - size + 1) / size;
        phase.turn = qc_turn_add(ring, phase.turn, phase.turn);
    }
    return total;
}

/* Adds a phase on the parity from `base` to the top of the stack. Only rational phases are ever expanded. */
static void add_parity(qc_polynomial *p, qc_phase phase, int32_t base) {
    int32_t size = p->stack.count - base;
    if (size < 2 || !p->expands || phase.rest || qc_expansion(p->ring, phase, size) > LONGEST_EXPANSION) {
        add(p, phase, base, true);
        return;
    }
    qc_boolean q = {0};
    for (int32_t i = 0; i < size; i++) {
        QC_PUSH(p->run, q.variables, p->stack.at[base + i]);
        QC_PUSH(p->run, q.ends, i + 1);
    }
    expand(p, phase, p->stack.count, &q, 0);
    qc_free(p->run, q.variables.at);
    qc_free(p->run, q.ends.at);
}

static void push_without(qc_polynomial *p, const qc_term *term, int32_t x) {
    for (int32_t i = 0; i < term->size; i++)
        if (p->pool.at[term->first + i] != x) QC_PUSH(p->run, p->stack, p->pool.at[term->first + i]);
}

/* An affine q must list its variables in order. A parity takes no other kind of q. */
void qc_polynomial_substitute(qc_polynomial *p, int32_t y, const qc_boolean *q) {
    const qc_ints *uses = qc_polynomial_uses(p, y);
    for (int32_t i = 0; i < uses->count; i++, p->stack.count = 0) {
        qc_term term = *qc_term_at(p, uses->at[i]);
        qc_polynomial_remove(p, uses->at[i]);
        push_without(p, &term, y);
        assert(!term.parity || qc_is_affine(q));
        assert(!term.phase.rest ||
               (qc_is_affine(q) && (term.parity || term.size == 1 || q->ends.count <= 1))); /* snap.c needs this */
        if (term.parity || (term.size == 1 && qc_is_affine(q))) {
            int32_t top = p->stack.count;
            push_merged(p, 0, q->variables.at, q->variables.count, true);
            if (q->one) qc_add_constant(p->out, term.phase);
            add_parity(p, q->one ? qc_phase_negate(p->ring, term.phase) : term.phase, top);
        } else {
            qc_polynomial_add_product(p, term.phase, 0, q);
        }
    }
    assert(!p->unknowns[y].live);
    p->unknowns[y].gone = true;
}

int32_t qc_polynomial_find_renamed(qc_polynomial *p, int32_t index, int32_t x, int32_t y) {
    push_without(p, qc_term_at(p, index), x);
    int32_t top = p->stack.count;
    push_merged(p, 0, &y, 1, false);
    int32_t size = p->stack.count - top;
    p->stack.count = 0;
    return find(p, p->stack.at + top, size, false, hash_of(p->stack.at + top, size, false));
}

qc_ints *qc_polynomial_uses(qc_polynomial *p, int32_t x) {
    qc_ints *uses = &p->unknowns[x].uses;
    if (uses->count == p->unknowns[x].live) return uses;
    int32_t kept = 0;
    for (int32_t i = 0; i < uses->count; i++)
        if (!qc_is_dead(qc_term_at(p, uses->at[i]))) QC_APPEND(uses->at, kept, uses->at[i]);
    qc_spend(p->run, 5 * (int64_t)uses->count);
    uses->count = kept;
    return uses;
}

void qc_polynomial_load(qc_polynomial *p, const qc_sum *sum, bool expands) {
    qc_run *run = sum->ring->run;
    *p = (qc_polynomial){.run = run, .ring = sum->ring, .out = qc_sum_like(sum), .expands = expands, .mask = 15};
    p->unknowns = QC_NEW(run, qc_unknown, sum->places.count);
    p->queue = qc_queue_new(run, sum->places.count);
    QC_PUSH(run, p->entries, (qc_entry){.next = 0});
    resize_table(p, sum->terms.count);
    for (int32_t i = 0; i < sum->terms.count; i++, p->stack.count = 0) {
        const qc_term *term = &sum->terms.at[i];
        push_merged(p, 0, qc_variables(sum, term), term->size, false);
        if (term->parity) add_parity(p, term->phase, 0);
        else add(p, term->phase, 0, false);
    }
}

qc_sum *qc_polynomial_finish(qc_polynomial *p, const qc_sum *sum) {
    int32_t *map = QC_NEW(p->run, int32_t, sum->places.count);
    for (int32_t x = 0; x < sum->places.count; x++) {
        if (!p->unknowns[x].gone && !p->out->zero) map[x] = qc_add_variable(p->out, sum->places.at[x]);
        qc_free(p->run, p->unknowns[x].uses.at);
    }
    for (int32_t i = 1; i < p->entries.count && !p->out->zero; i++) {
        const qc_term *term = qc_term_at(p, i);
        qc_add_term(p->out, term->phase, term->parity, p->pool.at + term->first, term->size, map);
    }
    void *blocks[] = {map, p->unknowns, p->entries.at, p->pool.at, p->stack.at, p->table};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) qc_free(p->run, blocks[i]);
    qc_queue_free(&p->queue);
    return p->out;
}
