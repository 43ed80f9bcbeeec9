/* A beam search for the fewest patches. A patch is judged by how far the front gets with it. Several often tie, since
 * a Pauli gate passes through Clifford gates as gauge, so a few fronts are kept until later gates tell them apart. */
#include "peel/locate.h"
#include "patch/front.h"

enum { WIDEST_BEAM = 40, MOST_FUTILE = 2, MOST_TRIED = 200, JUDGED_WITH = 3 };
enum { FAR = 24 }; /* two-wire steps: a lead that chance does not give */

typedef struct {
    int beam;
    int places;    /* at which a missing Pauli gate is tried */
    bool any_gate; /* on one wire, and not only turns */
} effort;

static const effort EFFORTS[] = {
    {3, 0, false}, {2, 300, false}, {2, 0, true}, {WIDEST_BEAM, 0, false}, {4, 2000, true}};

typedef struct {
    qc_patcher *patcher;
    effort effort;
    const qc_front *parent;
    int count, tried_count;
    qc_front *kept[WIDEST_BEAM + 1]; /* the furthest first */
    double tried[MOST_TRIED];
} generation;

/* A number that tells fronts apart, whatever the phases of their gauges. */
static double fingerprint(const qc_patcher *patcher, const qc_front *front) {
    double sum = 0;
    qc_spend(patcher->run, 20 * (int64_t)patcher->width);
    for (int32_t wire = 0; wire < patcher->width; wire++) {
        const qc_lane *lane = &front->lanes[wire];
        const cplx *g = lane->gauge;
        uint64_t name = qc_mix(qc_mix(qc_mix(lane->cursor[QC_A]) + lane->cursor[QC_B]) + lane->twin);
        cplx mixed = g[0] + CMPLX(0.37, 0.81) * g[1] + CMPLX(-0.59, 0.23) * g[2] + CMPLX(0.17, -0.43) * g[3];
        sum += (1 + (double)(name >> 11) * 0x1p-53) * (1 + qc_norm2(mixed));
    }
    return sum;
}

static int32_t cost(const qc_front *front) { return front->faults + front->unsettled; }

static bool better(const qc_front *a, const qc_front *b) {
    return a->left != b->left ? a->left < b->left : cost(a) < cost(b);
}

static void advance(qc_patcher *patcher, qc_front *front, int widest) {
    qc_front_advance(patcher, front, widest);
    if (!front->left) front->unsettled = qc_front_settle(patcher, front, false);
}

static bool is_new(generation *g, double print) {
    for (int i = 0; i < g->tried_count; i++)
        if (fabs(g->tried[i] - print) < 1e-9 + g->patcher->threshold / 100) return false;
    if (g->tried_count == MOST_TRIED) return false;
    QC_APPEND(g->tried, g->tried_count, print);
    return true;
}

static void consider(void *context, qc_front *child, const qc_trial_patch *patch) {
    generation *g = context;
    int32_t left = child->left;
    bool fresh = !qc_patcher_spent(g->patcher) && is_new(g, fingerprint(g->patcher, child) + patch->harmless);
    if (fresh) advance(g->patcher, child, JUDGED_WITH);
    child->faults += !patch->harmless;
    child->halting |= child->left && left - child->left < FAR / 2 && !patch->harmless;
    child->futile = left && child->left == left && !patch->harmless ? child->futile + 1 : 0;
    if (!fresh || !better(child, g->parent)) {
        qc_free(g->patcher->run, child);
        return;
    }
    if (!patch->harmless) child->patches[child->faults - 1] = *patch;
    int at = g->count++;
    for (; at && better(child, g->kept[at - 1]); at--) g->kept[at] = g->kept[at - 1];
    g->kept[at] = child;
    if (g->count > g->effort.beam) {
        g->count--;
        qc_free(g->patcher->run, g->kept[g->count]);
    }
}

static bool patch_window(void *context, const qc_window *window) {
    generation *g = context;
    if (!qc_patcher_spent(g->patcher)) qc_find_patches(g->patcher, g->parent, window, g->effort.any_gate, consider, g);
    return qc_patcher_spent(g->patcher);
}

/* The first two-wire step that is left: a fault lies in it, or before it on its wires. Gives those as wires of A. */
static void first_stop(const qc_patcher *patcher, const qc_front *front, int32_t *wires) {
    for (int side = 2; side--;) {
        const qc_link *first = NULL;
        for (int32_t wire = 0; wire < patcher->width; wire++) {
            const qc_link *step = qc_step_ahead(patcher, side, front->lanes[wire].cursor[side]);
            if (step->arity && (!first || step < first)) first = step;
        }
        for (int i = 0; first && i < 2; i++)
            wires[i] = side == QC_A ? first->wires[i] : front->lanes[first->wires[i]].owner;
        if (first) return;
    }
}

static bool far_ahead(const generation *g, const qc_front *front) {
    return g->count && (!g->kept[0]->left || g->kept[0]->left + FAR < front->left);
}

static void breed(generation *g, qc_front *const *parents, int count) {
    for (int size = 2; size <= 3 && (g->effort.any_gate || !far_ahead(g, parents[0])); size++)
        for (int n = 0; n < count && !qc_patcher_spent(g->patcher); n++) {
            int32_t wires[2];
            g->parent = parents[n], g->tried_count = 0;
            if (g->parent->left) first_stop(g->patcher, g->parent, wires);
            else wires[0] = wires[1] = qc_first_unsettled(g->patcher, g->parent);
            for (int i = 0; i < 2 && g->parent->left; i++)
                qc_each_window(g->patcher, g->parent, wires[i], size, patch_window, g);
            if (size == 2 && g->effort.places && wires[0] >= 0)
                qc_find_paulis(g->patcher, g->parent, wires, g->effort.places, consider, g);
        }
}

qc_patcher *qc_patcher_new(qc_run *run, const qc_ops *a, const qc_ops *b, const int32_t *roles, double threshold) {
    QC_ENTER(run, NULL);
    qc_patcher *patcher = QC_NEW(run, qc_patcher, 1);
    *patcher = (qc_patcher){run, a->width, QC_NEW(run, int32_t, a->width), .threshold = threshold};
    memcpy(patcher->roles, roles, a->width * sizeof *roles);
    if (!qc_list_steps(run, b, true, &patcher->sides[QC_B]) || !qc_list_steps(run, a, false, &patcher->sides[QC_A]))
        return NULL;
    patcher->matched = QC_NEW(run, int32_t, patcher->sides[QC_B].steps.count);
    memset(patcher->matched, -1, patcher->sides[QC_B].steps.count * sizeof *patcher->matched);
    return patcher;
}

static bool complete(const qc_front *front) { return !front->left && cost(front) < QC_MOST_PATCHES; }

/* A front that stops short is worth less with each patch, so that none gains by patching its way through noise. */
static int64_t shortfall(const qc_front *front) {
    return complete(front) ? cost(front) : QC_MOST_PATCHES + front->left + (int64_t)FAR * 2 / 3 * front->faults;
}

static void remember(qc_patcher *patcher, const qc_front *front) {
    if (patcher->best && shortfall(front) >= shortfall(patcher->best)) return;
    qc_free(patcher->run, patcher->best);
    patcher->best = qc_front_copy(patcher, front);
    if (complete(front)) qc_front_settle(patcher, patcher->best, true), patcher->best->unsettled = 0;
}

static void search(qc_patcher *patcher, const qc_front *start, effort effort) {
    generation g = {patcher, effort, .count = 1, .kept = {qc_front_copy(patcher, start)}};
    int64_t least = shortfall(start);
    while (g.count) {
        qc_front *parents[WIDEST_BEAM];
        int count = 0;
        for (int n = 0; n < g.count; n++) {
            qc_front *front = g.kept[n];
            int32_t left = front->left;
            bool hopeful = !count || left < parents[0]->left + FAR;
            if (hopeful) advance(patcher, front, n ? 4 : QC_WINDOW);
            if (front->left < left) front->futile = 0;
            remember(patcher, front);
            if (shortfall(front) < least) least = shortfall(front);
            hopeful &= front->futile < MOST_FUTILE && shortfall(front) <= least + 2 * FAR;
            hopeful &= front->faults + 1 < (complete(patcher->best) ? cost(patcher->best) : QC_MOST_PATCHES);
            if (hopeful) QC_APPEND(parents, count, front);
            else qc_free(patcher->run, front);
        }
        g.count = 0;
        if (count) breed(&g, parents, count);
        for (; count; count--) qc_free(patcher->run, parents[count - 1]);
    }
}

static double distance_of(qc_run *run, const qc_trial_patch *patch) {
    return 2 * sin(qc_eigenphases(run, patch->matrix, patch->size).length / 4);
}

/* How many of the efforts are called for. A turn in place of a whole gate soon needs another patch, and a wrong choice
 * among ties leaves Pauli gates behind. */
static int efforts_due(const qc_patcher *patcher) {
    if (!complete(patcher->best)) return COUNT(EFFORTS);
    for (int32_t n = 0; n < patcher->best->faults && patcher->best->faults > 1; n++)
        if (patcher->best->patches[n].size == 1 && distance_of(patcher->run, &patcher->best->patches[n]) > 1.414)
            return COUNT(EFFORTS);
    return patcher->best->faults < 2 ? 0 : patcher->best->halting ? 3 : 1;
}

/* On each side, the next two-wire step on the wires of the first stop, with the single-wire steps that lead to it. */
static void describe_stop(const qc_patcher *patcher, const qc_front *front, qc_position *spans) {
    int32_t wires[2];
    first_stop(patcher, front, wires);
    for (int side = 0; side < 2; side++) {
        int32_t steps[4];
        for (int i = 0; i < 2; i++) {
            steps[i] = front->lanes[side == QC_A ? wires[i] : front->lanes[wires[i]].twin].cursor[side];
            steps[2 + i] = qc_step_at(patcher, side, steps[i])->ahead;
        }
        if (steps[3] < steps[2]) steps[2] = steps[3];
        spans[side] = qc_span_of_steps(patcher, side, steps, 3);
    }
}

/* Not inlined, so that its variables stay clear of the entry point's setjmp. */
__attribute__((noinline)) static qc_patched search_ever_wider(qc_patcher *patcher) {
    qc_front *start = qc_front_start(patcher);
    advance(patcher, start, QC_WINDOW);
    remember(patcher, start);
    for (int n = 0; n < efforts_due(patcher) && !qc_patcher_spent(patcher); n++) search(patcher, start, EFFORTS[n]);
    for (int32_t n = 0; n < patcher->best->faults; n++)
        patcher->best->patches[n].summary.distance = distance_of(patcher->run, &patcher->best->patches[n]);
    qc_patched outcome = {.count = patcher->best->faults, .complete = complete(patcher->best)};
    if (patcher->best->left) describe_stop(patcher, patcher->best, outcome.stop);
    return outcome;
}

qc_patched qc_patcher_search(qc_run *run, qc_patcher *patcher, int64_t credit, int64_t work) {
    QC_ENTER(run, (qc_patched){0});
    patcher->began = run->work_done, patcher->credit = credit, patcher->work = work;
    return search_ever_wider(patcher);
}

qc_patch_summary qc_patcher_summary(const qc_patcher *patcher, int32_t number) {
    return patcher->best->patches[number].summary;
}

qc_patch_gate qc_patcher_gate(const qc_patcher *patcher, int32_t number) {
    const qc_trial_patch *patch = &patcher->best->patches[number];
    const qc_strands *side = &patcher->sides[QC_B];
    int32_t after = patch->after < 0 ? -1 : side->gates.at[patch->after].op;
    bool inside = qc_same_origin(side, patch->after, patch->after + 1) && side->ops->ops[after].origin >= 0;
    qc_patch_gate gate = {
        .size = patch->size, .inside = inside, .wires = {patch->raw[0], patch->raw[1]}, .after = after};
    memcpy(gate.matrix, patch->matrix, qc_entries(patch->size) * sizeof(cplx));
    return gate;
}

int32_t qc_patcher_slide(qc_run *run, const qc_patcher *patcher, int32_t number, int growth, qc_position *positions,
                         int32_t room) {
    QC_ENTER(run, 0);
    qc_trial_patch patch = patcher->best->patches[number];
    qc_difference d = {patch.size, {patch.raw[0], patch.raw[1]}, patch.matrix, patcher->threshold / 16};
    int32_t *done = QC_NEW(run, int32_t, patcher->width);
    for (int32_t wire = 0; wire < patcher->width; wire++) done[wire] = patch.after;
    int32_t count =
        qc_slide_from(run, patcher->sides[QC_B].ops, patcher->sides[QC_B].gates, done, &d, growth, positions, room);
    qc_free(run, done);
    return count;
}
