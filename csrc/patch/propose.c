/* The patches that make a window a product. At each place between the candidate's steps the window's matrix is U P V,
 * and P is tried from the gates that a slip would lose: turns about a few axes by any angle, and some fixed gates. */
#include "patch/front.h"
#include "patch/solve.h"

#define R M_SQRT1_2
#define J (0.5 * I)
/* A turn is I + (z - 1) times a projector, for a phase z. The first of each list is diagonal. */
static const cplx ONE_WIRE_TURNS[][4] = {
    {0, 0, 0, 1},                               /* Z */
    {0.5, -0.5, -0.5, 0.5},                     /* X */
    {0.5, J, -J, 0.5},                          /* Y */
    {(1 - R) / 2, -R / 2, -R / 2, (1 + R) / 2}, /* the axis of H */
};
static const cplx SYMMETRIC_TURNS[][16] = {
    {[15] = 1},                                                           /* controlled Z */
    {[5] = 1, [10] = 1},                                                  /* ZZ */
    {0.5, 0, 0, -0.5, 0, 0.5, -0.5, 0, 0, -0.5, 0.5, 0, -0.5, 0, 0, 0.5}, /* XX */
};
static const cplx CONTROLLED_X[16] = {[5] = 0.5, [7] = -0.5, [13] = -0.5, [15] = 0.5};
static const cplx DIRECTED_GATES[][16] = {
    {[0] = 1, [7] = 1, [9] = 1, [14] = 1},                                  /* turns a CNOT round */
    {0, R, 0, R *I, R, 0, -R *I, 0, 0, R *I, 0, R, -R *I, 0, R, 0},         /* ECR */
    {0.5, J, J, 0.5, -J, -0.5, 0.5, J, -J, 0.5, -0.5, J, 0.5, -J, -J, 0.5}, /* turns an ECR round */
};
#undef J
#undef R

typedef struct {
    qc_patcher *patcher;
    const qc_front *front;
    const qc_link *taken; /* the last step, if any */
    const qc_window *asked;
    qc_window window; /* which reaches past the candidate's last single-wire steps */
    int32_t cursors[QC_WINDOW], reached[QC_WINDOW];
    int spoiled;                 /* a column leg that does not split off as things are */
    cplx *whole, *before, *undo; /* U V, V, and U+ */
    bool any_gate;
    qc_offer *offer;
    void *context;
} walk;

/* The leg of the candidate's earliest step that can be taken inside the window, or -1. */
static int next_leg(const walk *k, int *legs) {
    int best = -1;
    for (int leg = 0; leg < k->window.size; leg++)
        if (k->cursors[leg] != k->window.cursors[QC_B][leg] && (best < 0 || k->cursors[leg] < k->cursors[best]))
            best = leg;
    if (best < 0) return -1;
    const qc_link *step = qc_step_at(k->patcher, QC_B, k->cursors[best]);
    for (int i = 0; i < step->arity; i++) legs[i] = qc_leg_of(k->window.wires[QC_B], k->window.size, step->wires[i]);
    return best;
}

/* Takes that step into two matrices, and returns the legs that it touches. */
static uint32_t take_step(walk *k, cplx *first, cplx *second) {
    int legs[2], size = k->window.size, leg = next_leg(k, legs);
    if (leg < 0) return 0;
    const qc_link *step = qc_step_at(k->patcher, QC_B, k->cursors[leg]);
    uint32_t touched = 0;
    k->taken = step;
    for (int i = 0; i < step->arity; i++) {
        k->cursors[legs[i]] = step->next[i], k->reached[legs[i]] = step->last;
        touched |= 1u << legs[i], legs[i] += size;
    }
    qc_spend(k->patcher->run, 50 + 4 * (int64_t)qc_entries(size));
    qc_apply_step(first, 2 * size, step, legs, false), qc_apply_step(second, 2 * size, step, legs, false);
    return touched;
}

static void rewind_walk(walk *k) {
    k->taken = NULL;
    for (int leg = 0; leg < k->window.size; leg++) {
        const qc_lane *lane = &k->front->lanes[k->window.wires[QC_B][leg]];
        k->cursors[leg] = lane->cursor[QC_B], k->reached[leg] = lane->reached;
    }
}

/* Sets where the patch goes. False if the file has no place that lies between the steps on both its wires. */
static bool place(const walk *k, const int *legs, qc_trial_patch *patch) {
    int32_t until = INT32_MAX;
    patch->after = -1, patch->harmless = true;
    for (int i = 0; i < patch->size; i++) {
        int32_t wire = k->window.wires[QC_B][legs[i]];
        const qc_link *step = qc_step_at(k->patcher, QC_B, k->cursors[legs[i]]);
        patch->raw[i] = step->raw[step->wires[0] != wire];
        patch->harmless &= !step->arity && k->patcher->roles[k->patcher->sides[QC_B].output[wire]] != QC_AS_KEPT;
        if (k->reached[legs[i]] > patch->after) patch->after = k->reached[legs[i]];
        if (step->first < until) until = step->first;
    }
    return patch->after < until;
}

static void sandwich(const walk *k, const cplx *middle, int arity, const int *legs, cplx *out) {
    int size = k->window.size;
    cplx applied[qc_entries(size)];
    memcpy(applied, k->before, sizeof applied);
    qc_apply(applied, 2 * size, middle, arity, (int[]){legs[0] + size, legs[arity - 1] + size});
    qc_adjoint_times(k->patcher->run, out, k->undo, applied, size);
}

/* Makes the move, but leaves the single-wire steps that follow the patch: the next fault may lie among them. */
static qc_front *moved_front(const walk *k, qc_product product) {
    qc_window move = *k->asked;
    for (int leg = 0; leg < move.size; leg++)
        if (k->cursors[leg] > move.cursors[QC_B][leg])
            move.cursors[QC_B][leg] = k->cursors[leg], move.reached[leg] = k->reached[leg];
    for (int leg = 0; leg < move.size; leg++) {
        cplx undone[4], *gate = product.gates + 4 * leg;
        qc_variant(undone, qc_step_at(k->patcher, QC_B, move.cursors[QC_B][product.rows[leg]])->rest, 1, true, true);
        qc_times_2x2(gate, undone, gate);
    }
    qc_front *child = qc_front_copy(k->patcher, k->front);
    qc_front_take(k->patcher, child, &move, &product);
    return child;
}

static void offer_if_product(const walk *k, const cplx *matrix, qc_trial_patch patch) {
    qc_product product;
    if (!qc_as_product(k->patcher, matrix, k->window.size, &product)) return;
    bool diagonal = true, idle = true;
    for (size_t i = 0; i < qc_entries(patch.size); i++) {
        bool on_diagonal = i % ((1 << patch.size) + 1) == 0;
        diagonal &= on_diagonal || patch.matrix[i] == 0;
        idle &= qc_norm2(patch.matrix[i] - on_diagonal) < k->patcher->threshold * k->patcher->threshold;
    }
    patch.harmless = idle || (patch.harmless && diagonal);
    const qc_window *w = &k->window;
    int32_t waiting = k->front->lanes[w->wires[QC_A][0]].cursor[QC_A];
    int32_t count = w->count[QC_A];
    patch.summary.original = qc_span_of_steps(k->patcher, QC_A, count ? w->steps[QC_A] : &waiting, count ? count : 1);
    k->offer(k->context, moved_front(k, product), &patch);
}

static void try_turn(const walk *k, const cplx *projector, const int *legs, qc_trial_patch patch) {
    int size = k->window.size;
    size_t count = qc_entries(size);
    cplx turning[count], still[count], patched[count];
    sandwich(k, projector, patch.size, legs, turning);
    for (size_t i = 0; i < count; i++) still[i] = k->whole[i] - turning[i];
    for (int row = 0; row < size; row++) {
        cplx phases[2];
        for (int n = qc_solve_turn(k->patcher->run, still, turning, size, row, k->spoiled, phases); n--;) {
            for (size_t i = 0; i < count; i++) patched[i] = still[i] + phases[n] * turning[i];
            qc_identity(patch.matrix, patch.size);
            for (size_t i = 0; i < qc_entries(patch.size); i++) patch.matrix[i] += (phases[n] - 1) * projector[i];
            offer_if_product(k, patched, patch);
        }
    }
}

static void try_any_gate(const walk *k, int leg, qc_trial_patch patch) {
    static const cplx UNITS[4][4] = {{1, 0, 0, 1}, {0, I, I, 0}, {0, 1, -1, 0}, {I, 0, 0, -I}};
    int size = k->window.size;
    cplx storage[4][qc_entries(size)], patched[qc_entries(size)];
    cplx *terms[] = {storage[0], storage[1], storage[2], storage[3]};
    for (int a = 0; a < 4; a++) sandwich(k, UNITS[a], 1, &leg, terms[a]);
    for (int other = 0; other < size; other++) { /* the leg with which the fault may have made this one change places */
        int rows[QC_WINDOW] = {0, 1, 2, 3, 4};
        rows[leg] = other, rows[other] = leg;
        double found[4][4];
        for (int n = 0, count = qc_solve_gate(k->patcher->run, terms, size, rows, found); n < count; n++) {
            const double *p = found[n];
            for (int i = 0; i < 4; i++)
                patch.matrix[i] = p[0] * UNITS[0][i] + p[1] * UNITS[1][i] + p[2] * UNITS[2][i] + p[3] * UNITS[3][i];
            sandwich(k, patch.matrix, 1, &leg, patched);
            offer_if_product(k, patched, patch);
        }
    }
}

static void try_directed(const walk *k, const int *legs) {
    qc_trial_patch patch = {.size = 2};
    place(k, legs, &patch);
    try_turn(k, CONTROLLED_X, legs, patch);
    for (int i = 0; i < COUNT(DIRECTED_GATES); i++) {
        cplx patched[qc_entries(k->window.size)];
        memcpy(patch.matrix, DIRECTED_GATES[i], sizeof patch.matrix);
        sandwich(k, patch.matrix, 2, legs, patched);
        offer_if_product(k, patched, patch);
    }
}

/* Tries the places that are new now that the `moved` legs have taken a step. Inside a gate of the file, only an angle
 * can be wrong. After a wire's last two-wire step, a turn of that wire alone changes nothing that the window shows. */
static void try_places(const walk *k, uint32_t moved) {
    bool between[QC_WINDOW];
    int turned = k->taken && k->taken->shape == QC_TURN ? k->taken->arity : 0;
    for (int leg = 0; leg < k->window.size; leg++) {
        const qc_link *next = qc_step_at(k->patcher, QC_B, k->cursors[leg]);
        between[leg] = !qc_same_origin(&k->patcher->sides[QC_B], k->reached[leg], next->first);
        qc_trial_patch patch = {.size = 1};
        if (!(moved >> leg & 1) || next->ahead == k->window.cursors[QC_B][leg] || !place(k, &leg, &patch)) continue;
        int axes = between[leg] ? COUNT(ONE_WIRE_TURNS) : turned == 1 || !k->taken;
        for (int i = 0; i < axes; i++) try_turn(k, ONE_WIRE_TURNS[i], &leg, patch);
        if (k->any_gate && next->arity == 2) try_any_gate(k, leg, patch);
    }
    for (int leg = 0; leg < k->window.size; leg++)
        for (int other = 0; other < leg; other++) {
            int legs[] = {other, leg};
            uint32_t both = 1u << leg | 1u << other;
            qc_trial_patch patch = {.size = 2};
            if (!(moved & both) || !place(k, legs, &patch)) continue;
            bool open = between[leg] && between[other];
            int axes = open ? COUNT(SYMMETRIC_TURNS) : turned == 2 && moved == both;
            for (int i = 0; i < axes; i++) try_turn(k, SYMMETRIC_TURNS[i], legs, patch);
            if (open) try_directed(k, legs), try_directed(k, (int[]){leg, other});
        }
}

static int most_spoiled(const cplx *matrix, int size) {
    int worst = 0;
    double least = INFINITY;
    for (int column = 0; column < size; column++) {
        double purity = 0;
        for (int row = 0; row < size; row++) purity = fmax(purity, qc_purity(matrix, size, row, column));
        if (purity < least) least = purity, worst = column;
    }
    return worst;
}

void qc_find_patches(qc_patcher *patcher, const qc_front *front, const qc_window *window, bool any_gate,
                     qc_offer *offer, void *context) {
    int size = window->size;
    size_t count = qc_entries(size);
    cplx whole[count], before[count], undo[count], steps[count];
    walk k = {patcher,          front,        .asked = window,      .window = *window, .whole = whole,
              .before = before, .undo = undo, .any_gate = any_gate, .offer = offer,    .context = context};
    for (int leg = 0; leg < size; leg++)
        k.window.cursors[QC_B][leg] = qc_step_at(patcher, QC_B, window->cursors[QC_B][leg])->ahead;
    qc_window_matrix(patcher, front, window, false, before);
    memcpy(whole, before, sizeof whole);
    qc_identity(steps, size);
    for (rewind_walk(&k); take_step(&k, whole, steps);) {
    }
    qc_variant(undo, steps, size, true, true);
    k.spoiled = most_spoiled(whole, size);
    rewind_walk(&k);
    for (uint32_t moved = (1u << size) - 1; moved && !qc_patcher_spent(patcher); moved = take_step(&k, before, undo))
        try_places(&k, moved);
}
