/* Making sums, contracting them (step 3) and splitting them into factors (step 5). */
#include "sop/sum.h"

#include <stdlib.h>

qc_sum *qc_sum_empty(qc_ring *ring) {
    qc_sum *sum = QC_NEW(ring->run, qc_sum, 1);
    sum->ring = ring;
    return sum;
}

qc_sum *qc_sum_new(qc_run *run, qc_ring *ring) {
    QC_ENTER(run, NULL);
    return qc_sum_empty(ring);
}

qc_sum *qc_sum_like(const qc_sum *sum) {
    qc_sum *like = qc_sum_empty(sum->ring);
    like->constant = sum->constant;
    like->scale = sum->scale;
    like->zero = sum->zero;
    like->gap = sum->gap;
    return like;
}

void qc_sum_free(qc_run *run, qc_sum *sum) {
    qc_free(run, sum->places.at);
    qc_free(run, sum->terms.at);
    qc_free(run, sum->pool.at);
    qc_free(run, sum);
}

int32_t qc_add_variable(qc_sum *sum, qc_place place) {
    QC_PUSH(sum->ring->run, sum->places, place);
    return sum->places.count - 1;
}

static int ascending(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

static void sort(int32_t *values, int32_t count) {
    if (count > 16) {
        qsort(values, count, sizeof *values, ascending);
        return;
    }
    for (int32_t i = 1; i < count; i++) {
        int32_t value = values[i], j = i;
        for (; j && values[j - 1] > value; j--) values[j] = values[j - 1];
        values[j] = value;
    }
}

void qc_add_term(qc_sum *sum, qc_phase phase, bool parity, const int32_t *variables, int32_t size, const int32_t *map) {
    qc_run *run = sum->ring->run;
    int32_t first = sum->pool.count, kept = first;
    if (!phase.turn && !phase.rest) return;
    qc_spend(run, 25 + 8 * (int64_t)size);
    for (int32_t i = 0; i < size; i++) {
        int32_t variable = map ? map[variables[i]] : variables[i];
        if (variable >= 0) {
            QC_PUSH(run, sum->pool, variable);
        } else if (variable == QC_ZERO && !parity) {
            sum->pool.count = first;
            return;
        } else if (variable == QC_ONE && parity) { /* [1 + L] = 1 - [L] */
            qc_add_constant(sum, phase);
            phase = qc_phase_negate(sum->ring, phase);
        }
    }
    int32_t *pool = sum->pool.at;
    if (sum->pool.count > first) sort(pool + first, sum->pool.count - first);
    for (int32_t i = first; i < sum->pool.count; i++) {
        if (kept == first || pool[kept - 1] != pool[i]) QC_APPEND(pool, kept, pool[i]);
        else if (parity) kept--;
    }
    sum->pool.count = kept;
    if (kept > first) QC_PUSH(run, sum->terms, (qc_term){phase, first, kept - first, parity && kept - first > 1});
    else if (!parity) qc_add_constant(sum, phase);
}

void qc_add_terms(qc_sum *sum, const qc_sum *from, const int32_t *map, bool conjugate) {
    for (int32_t i = 0; i < from->terms.count; i++) {
        const qc_term *term = &from->terms.at[i];
        qc_phase phase = conjugate ? qc_phase_negate(sum->ring, term->phase) : term->phase;
        qc_add_term(sum, phase, term->parity, qc_variables(from, term), term->size, map);
    }
}

static int32_t *singletons(qc_run *run, int32_t count) {
    int32_t *parents = QC_NEW(run, int32_t, count);
    for (int32_t i = 0; i < count; i++) parents[i] = i;
    qc_spend(run, 10 * (int64_t)count);
    return parents;
}

/* Each connected component of the ties becomes one variable, or the constant that it holds. */
static qc_sum *contract(qc_run *run, const qc_sum *sum, const int32_t *left, const int32_t *right, int32_t count) {
    int32_t shift = -QC_ONE, *parents = singletons(run, sum->places.count + shift);
    int32_t *map = QC_NEW(run, int32_t, sum->places.count);
    for (int32_t i = 0; i < count; i++) qc_unite(parents, left[i] + shift, right[i] + shift);
    qc_sum *out = qc_sum_like(sum);
    out->zero |= qc_root(parents, QC_ZERO + shift) == QC_ONE + shift;
    for (int32_t v = 0; v < sum->places.count && !out->zero; v++) {
        int32_t root = qc_root(parents, v + shift) - shift;
        map[v] = root < 0 ? root : root < v ? map[root] : qc_add_variable(out, sum->places.at[v]);
    }
    if (!out->zero) qc_add_terms(out, sum, map, false);
    qc_free(run, parents);
    qc_free(run, map);
    return out;
}

qc_sum *qc_sum_contract(qc_run *run, const qc_sum *sum, const int32_t *left, const int32_t *right, int32_t count) {
    QC_ENTER(run, NULL);
    return contract(run, sum, left, right, count);
}

static int32_t split(qc_run *run, const qc_sum *sum, qc_sum **factors) {
    int32_t count = 0, *parents = singletons(run, sum->places.count);
    int32_t *map = QC_NEW(run, int32_t, sum->places.count), *owner = QC_NEW(run, int32_t, sum->places.count);
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const int32_t *variables = qc_variables(sum, &sum->terms.at[i]);
        for (int32_t j = 1; j < sum->terms.at[i].size; j++) qc_unite(parents, variables[0], variables[j]);
    }
    for (int32_t v = 0; v < sum->places.count; v++) {
        int32_t root = qc_root(parents, v);
        if (root == v) factors[count] = qc_sum_empty(sum->ring);
        owner[v] = root == v ? count++ : owner[root];
        map[v] = qc_add_variable(factors[owner[v]], sum->places.at[v]);
    }
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const qc_term *term = &sum->terms.at[i];
        const int32_t *variables = qc_variables(sum, term);
        qc_add_term(factors[owner[variables[0]]], term->phase, term->parity, variables, term->size, map);
    }
    qc_free(run, parents);
    qc_free(run, map);
    qc_free(run, owner);
    return count;
}

int32_t qc_sum_split(qc_run *run, const qc_sum *sum, qc_sum **factors) {
    QC_ENTER(run, 0);
    return split(run, sum, factors);
}

void qc_sum_summary(qc_run *run, const qc_sum *sum, qc_summary *summary) {
    const qc_ring *ring = sum->ring;
    qc_turn radians = qc_radians(ring, sum->constant.rest);
    *summary = (qc_summary){.variables = sum->places.count,
                            .terms = sum->terms.count,
                            .zero = sum->zero,
                            .symbolic_constant = qc_is_symbolic(ring, sum->constant.rest),
                            .scale = sum->scale,
                            .modulus = {ring->modulus, ring->modulus >> 64},
                            .turn = {sum->constant.turn, sum->constant.turn >> 64},
                            .radians = {radians, radians >> 64},
                            .gap = sum->gap * (1 + 0x1p-20)}; /* for the rounding of up to 2^31 additions */
    for (int32_t i = 0; i < sum->terms.count; i++) {
        summary->irrational += sum->terms.at[i].phase.rest != 0;
        summary->symbolic += qc_is_symbolic(ring, sum->terms.at[i].phase.rest);
    }
    run->work_done += 5000; /* Python's handling of a sum */
}

int32_t qc_sum_term(const qc_sum *sum, int32_t index, const int32_t **variables) {
    *variables = qc_variables(sum, &sum->terms.at[index]);
    return sum->terms.at[index].size;
}
