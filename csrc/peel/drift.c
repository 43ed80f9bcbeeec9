/* Refuting a pair that differs by many small approximations, of which none dominates.
 *
 * Once the ends have met, B is A with patches E = exp(i alpha) (I + D) put in, where D is traceless to first order. So
 * A+ B is a phase times I + sum of D' + second order, D' being D carried back to the input. The expectation of that sum
 * needs the states of A alone. If two inputs give it different values, no one phase is near both.
 */
#include "peel/peel.h"
#include "state/state.h"

typedef struct {
    qc_run *run;
    const qc_side *a;
    qc_state *state;
    int32_t *cursor;
    qc_ints pending;
    cplx sum;
    double size, unknown; /* the sum of the norms of D, and what may be missing from `sum` */
} sweep;

/* Applies the blocks before `place` on one wire, and all that they depend on. */
static void pull(sweep *s, int32_t wire, int32_t place) {
    while (s->cursor[wire] < place) {
        QC_PUSH(s->run, s->pending, s->a->queue[s->cursor[wire]]);
        while (s->pending.count) {
            int32_t index = s->pending.at[s->pending.count - 1], blocking = index;
            const qc_block *block = qc_block_at(s->a, index);
            const int32_t *wires = qc_wires(&block->gate);
            for (int i = 0; i < block->gate.arity && blocking == index; i++)
                blocking = s->a->queue[s->cursor[wires[i]]];
            if (blocking != index) {
                QC_PUSH(s->run, s->pending, blocking);
                continue;
            }
            qc_state_apply_block(s->run, s->state, block, NULL, false);
            for (int i = 0; i < block->gate.arity; i++) s->cursor[wires[i]]++;
            s->pending.count--;
        }
    }
}

/* Adds the patch's expectation less its mean over all inputs. */
static void weigh(sweep *s, const qc_patch *patch) {
    size_t n = (size_t)1 << patch->size;
    cplx mean = 0, expectation, d[1 << 2 * QC_WIDEST_PATCH];
    for (size_t i = 0; i < n; i++) mean += patch->matrix[i * n + i] / (double)n;
    cplx turn = conj(qc_unit(mean));
    for (size_t i = 0; i < n * n; i++) d[i] = turn * patch->matrix[i] - (i % (n + 1) ? 0 : 1);
    double size = qc_norm_bound(s->run, d, patch->size, 1e-8);
    for (int leg = 0; leg < patch->size; leg++) pull(s, patch->wires[leg], patch->places[leg]);
    s->size += size, s->unknown += 8 * qc_product_error(patch->size);
    if (qc_state_expect(s->run, s->state, d, patch->size, patch->wires, &expectation)) {
        s->sum += expectation - (turn * mean - 1);
        s->unknown += size * (2 * qc_state_error(s->state) + 1e-8);
    } else {
        s->unknown += 2 * size;
    }
}

/* The groups where the ends met are patches too. Returns the error of making them, or 2 if one is too wide. */
static double weigh_meeting(sweep *s, const qc_peel *peel) {
    bool *marks = QC_NEW(s->run, bool, peel->width);
    qc_ints members = {0};
    double error = 0;
    for (int32_t wire = 0; wire < peel->width && error < 2; wire++) {
        if (marks[wire]) continue;
        qc_difference d = qc_group_difference(s->run, peel, wire, QC_A, &members, marks);
        qc_patch patch = {.size = d.size, .matrix = d.matrix};
        error += d.size > QC_WIDEST_PATCH || !d.matrix ? 2 : d.error;
        for (int leg = 0; leg < d.size && error < 2; leg++)
            patch.wires[leg] = d.wires[leg], patch.places[leg] = s->a->cursor[QC_FRONT][d.wires[leg]];
        if (error < 2) weigh(s, &patch);
        qc_free(s->run, d.matrix);
    }
    qc_free(s->run, marks), qc_free(s->run, members.at);
    return error;
}

static double drift(qc_run *run, const qc_peel *peel, const char *input, int widest) {
    sweep s = {.run = run, .a = &peel->sides[QC_A], .cursor = QC_NEW(run, int32_t, peel->width)};
    s.state = qc_state_new(run, peel->width, input, (qc_reach){widest, 0});
    memcpy(s.cursor, s.a->starts, peel->width * sizeof(int32_t));
    const qc_patch *patches = peel->patches.at;
    for (int32_t i = 0; i < peel->patches.count; i++)
        if (patches[i].end == QC_FRONT) weigh(&s, &patches[i]);
    double unpatched = peel->unpatched + weigh_meeting(&s, peel);
    for (int32_t i = peel->patches.count; i--;)
        if (patches[i].end == QC_BACK) weigh(&s, &patches[i]);
    qc_state_free(run, s.state), qc_free(run, s.cursor), qc_free(run, s.pending.at);

    double second_order = expm1(s.size) - s.size;
    double error = qc_compounded(unpatched + 2 * s.a->blocks.remainder.error) * exp(s.size + 1.001 * peel->lost);
    return fmax(0, (cabs(s.sum) - s.unknown) / 2 * (1 - 1e-9) - second_order - error);
}

double qc_peel_drift(qc_run *run, qc_peel *peel, const char *input, int widest) {
    QC_ENTER(run, 0);
    return drift(run, peel, input, widest);
}
