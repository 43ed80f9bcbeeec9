/* Sums with open outputs, for sampling.
 *
 * Each output is marked with a symbol of its own: sum_o psi(o) exp(i theta . o) determines psi, and every rule holds
 * for all values of a symbol. So the reducers need no notion of an output, and a mark ends on one parity.
 */
#include <stdlib.h>

#include "sop/sum.h"

static void mark(qc_sum *sum, const int32_t *wires, int32_t width) {
    for (int32_t k = 0; k < width; k++)
        qc_add_term(sum, (qc_phase){0, qc_rest_of_form(sum->ring, k, 4)}, true, &wires[k], 1, NULL);
}

void qc_sum_mark(qc_run *run, qc_sum *sum, const int32_t *wires, int32_t width) {
    QC_ENTER(run, );
    mark(sum, wires, width);
}

static bool all_named(const qc_sum *out, const int32_t *variables, int32_t size) {
    for (int32_t i = 0; i < size; i++)
        if (!out->places.at[variables[i]].name) return false;
    return true;
}

/* A new named variable o for a parity L, tied to it by sum_x (-1)^(x (o + L)). */
static int32_t name_parity(qc_sum *out, const int32_t *variables, int32_t size) {
    qc_place place = out->places.at[variables[0]];
    int32_t x = qc_add_variable(out, (qc_place){place.wire, 0, place.time});
    int32_t o = qc_add_variable(out, (qc_place){place.wire, x + 2, place.time});
    for (int32_t i = 0; i <= size; i++)
        qc_add_term(out, qc_quarter_turns(out->ring, 2), false, (int32_t[]){x, i < size ? variables[i] : o}, 2, NULL);
    return o;
}

/* Variable v has the name v + 1, or none. */
static qc_sum *unmark(const qc_sum *sum, int32_t *rows, uint8_t *flips, qc_sum *parities) {
    qc_ring *ring = sum->ring;
    qc_sum *out = qc_sum_empty(ring);
    for (int32_t v = 0; v < sum->places.count; v++) qc_add_variable(out, sum->places.at[v]);
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const qc_term *term = &sum->terms.at[i];
        int32_t v = qc_variables(sum, term)[0];
        if (term->size == 1 && qc_is_symbolic(ring, term->phase.rest)) out->places.at[v].name = v + 1;
    }
    qc_rest_collect(ring, sum->constant.rest); /* theta [1 + L] = theta - theta [L] leaves theta in the constant */
    for (int32_t k = 0; k < ring->forms.symbol_count; k++) rows[k] = -1, flips[k] = ring->weights[k] != 0;
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const qc_term *term = &sum->terms.at[i];
        const int32_t *variables = qc_variables(sum, term);
        bool shown = all_named(out, variables, term->size), marked = qc_is_symbolic(ring, term->phase.rest);
        if (!shown && !marked) qc_add_term(out, term->phase, term->parity, variables, term->size, NULL);
        if (!marked) continue;
        int32_t own = shown ? -1 : name_parity(out, variables, term->size);
        qc_add_term(parities, qc_quarter_turns(ring, 2), true, shown ? variables : &own, shown ? term->size : 1, NULL);
        qc_rest_collect(ring, term->phase.rest);
        for (int32_t j = 0; j < ring->collected.count; j++) rows[ring->collected.at[j]] = parities->terms.count - 1;
    }
    for (int32_t i = 0; i < parities->pool.count; i++) parities->pool.at[i]++;
    return out;
}

qc_sum *qc_sum_unmark(qc_run *run, const qc_sum *sum, int32_t *rows, uint8_t *flips, qc_sum **parities) {
    QC_ENTER(run, NULL);
    *parities = qc_sum_empty(sum->ring);
    return unmark(sum, rows, flips, *parities);
}

typedef struct {
    int32_t wire, variable;
} output;

static int by_wire(const void *left, const void *right) {
    const output *a = left, *b = right;
    return a->wire != b->wire ? a->wire - b->wire : a->variable - b->variable;
}

int32_t qc_named_variables(const qc_sum *sum, int32_t *variables) {
    qc_run *run = sum->ring->run;
    output *outputs = QC_NEW(run, output, sum->places.count);
    int32_t count = 0;
    for (int32_t v = 0; v < sum->places.count; v++)
        if (sum->places.at[v].name) QC_APPEND(outputs, count, (output){sum->places.at[v].wire, v});
    qsort(outputs, count, sizeof *outputs, by_wire);
    for (int32_t i = 0; i < count; i++) variables[i] = outputs[i].variable;
    qc_free(run, outputs);
    return count;
}

static int32_t list_names(const qc_sum *sum, int32_t *names) {
    int32_t count = qc_named_variables(sum, names);
    for (int32_t i = 0; i < count; i++) names[i] = sum->places.at[names[i]].name;
    return count;
}

int32_t qc_sum_names(qc_run *run, const qc_sum *sum, int32_t *names) {
    QC_ENTER(run, 0);
    return list_names(sum, names);
}

/* F(o, y, y') = f(o, y) - f(o, y'). */
static qc_sum *marginal(qc_run *run, const qc_sum *sum, const char *bits, int32_t count) {
    qc_sum *out = qc_sum_empty(sum->ring);
    int32_t *named = QC_NEW(run, int32_t, sum->places.count), *map = QC_NEW(run, int32_t, sum->places.count);
    for (int32_t i = 0, all = qc_named_variables(sum, named); i < all; i++)
        map[named[i]] = i >= count ? qc_add_variable(out, sum->places.at[named[i]]) : bits[i] == '1' ? QC_ONE : QC_ZERO;
    for (int conjugate = 0; conjugate < 2; conjugate++) {
        for (int32_t v = 0; v < sum->places.count; v++)
            if (!sum->places.at[v].name) map[v] = qc_add_variable(out, sum->places.at[v]);
        qc_add_terms(out, sum, map, conjugate);
    }
    qc_free(run, named);
    qc_free(run, map);
    return out;
}

qc_sum *qc_sum_marginal(qc_run *run, const qc_sum *sum, const char *bits, int32_t count) {
    QC_ENTER(run, NULL);
    return marginal(run, sum, bits, count);
}
