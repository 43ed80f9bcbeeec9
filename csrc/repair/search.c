/* A beam search for the fewest patches. A patch is judged by how far the front gets with it. Several often tie, since
 * a Pauli gate passes through Clifford gates as gauge, so a few fronts are kept until later gates tell them apart. */
#include "peel/locate.h"
#include "repair/front.h"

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
    qc_repair *r;
    effort effort;
    const qc_front *parent;
    int count, tried_count;
    qc_front *kept[WIDEST_BEAM + 1]; /* the furthest first */
    double tried[MOST_TRIED];
} generation;

/* A number that tells fronts apart, whatever the phases of their gauges. */
static double fingerprint(const qc_repair *r, const qc_front *front) {
    double sum = 0;
    qc_spend(r->run, 20 * (int64_t)r->width);
    for (int32_t wire = 0; wire < r->width; wire++) {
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

static void advance(qc_repair *r, qc_front *front, int widest) {
    qc_front_advance(r, front, widest);
    if (!front->left) front->unsettled = qc_front_settle(r, front, false);
}

static bool is_new(generation *g, double print) {
    for (int i = 0; i < g->tried_count; i++)
        if (fabs(g->tried[i] - print) < 1e-9 + g->r->threshold / 100) return false;
    if (g->tried_count == MOST_TRIED) return false;
    QC_APPEND(g->tried, g->tried_count, print);
    return true;
}

static void consider(void *context, qc_front *child, const qc_fix *fix) {
    generation *g = context;
    int32_t left = child->left;
    bool fresh = !qc_repair_spent(g->r) && is_new(g, fingerprint(g->r, child) + fix->harmless);
    if (fresh) advance(g->r, child, JUDGED_WITH);
    child->faults += !fix->harmless;
    child->halting |= child->left && left - child->left < FAR / 2 && !fix->harmless;
    child->futile = left && child->left == left && !fix->harmless ? child->futile + 1 : 0;
    if (!fresh || !better(child, g->parent)) {
        qc_free(g->r->run, child);
        return;
    }
    if (!fix->harmless) child->fixes[child->faults - 1] = *fix;
    int at = g->count++;
    for (; at && better(child, g->kept[at - 1]); at--) g->kept[at] = g->kept[at - 1];
    g->kept[at] = child;
    if (g->count > g->effort.beam) {
        g->count--;
        qc_free(g->r->run, g->kept[g->count]);
    }
}

static bool patch_window(void *context, const qc_window *window) {
    generation *g = context;
    if (!qc_repair_spent(g->r)) qc_find_patches(g->r, g->parent, window, g->effort.any_gate, consider, g);
    return qc_repair_spent(g->r);
}

/* The first two-wire step that is left: a fault lies in it, or before it on its wires. Gives those as wires of A. */
static void first_stop(const qc_repair *r, const qc_front *front, int32_t *wires) {
    for (int side = 2; side--;) {
        const qc_link *first = NULL;
        for (int32_t wire = 0; wire < r->width; wire++) {
            const qc_link *step = qc_step_ahead(r, side, front->lanes[wire].cursor[side]);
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
        for (int n = 0; n < count && !qc_repair_spent(g->r); n++) {
            int32_t wires[2];
            g->parent = parents[n], g->tried_count = 0;
            if (g->parent->left) first_stop(g->r, g->parent, wires);
            else wires[0] = wires[1] = qc_first_unsettled(g->r, g->parent);
            for (int i = 0; i < 2 && g->parent->left; i++)
                qc_each_window(g->r, g->parent, wires[i], size, patch_window, g);
            if (size == 2 && g->effort.places && wires[0] >= 0)
                qc_find_paulis(g->r, g->parent, wires, g->effort.places, consider, g);
        }
}

qc_repair *qc_repair_new(qc_run *run, const qc_ops *a, const qc_ops *b, const int32_t *roles, double threshold) {
    QC_ENTER(run, NULL);
    qc_repair *r = QC_NEW(run, qc_repair, 1);
    *r = (qc_repair){run, a->width, QC_NEW(run, int32_t, a->width), .threshold = threshold};
    memcpy(r->roles, roles, a->width * sizeof *roles);
    if (!qc_list_steps(run, b, true, &r->sides[QC_B]) || !qc_list_steps(run, a, false, &r->sides[QC_A])) return NULL;
    r->matched = QC_NEW(run, int32_t, r->sides[QC_B].steps.count);
    memset(r->matched, -1, r->sides[QC_B].steps.count * sizeof *r->matched);
    return r;
}

static bool complete(const qc_front *front) { return !front->left && cost(front) < QC_MOST_MENDS; }

/* A front that stops short is worth less with each patch, so that none gains by patching its way through noise. */
static int64_t shortfall(const qc_front *front) {
    return complete(front) ? cost(front) : QC_MOST_MENDS + front->left + (int64_t)FAR * 2 / 3 * front->faults;
}

static void remember(qc_repair *r, const qc_front *front) {
    if (r->best && shortfall(front) >= shortfall(r->best)) return;
    qc_free(r->run, r->best);
    r->best = qc_front_copy(r, front);
    if (complete(front)) qc_front_settle(r, r->best, true), r->best->unsettled = 0;
}

static void search(qc_repair *r, const qc_front *start, effort effort) {
    generation g = {r, effort, .count = 1, .kept = {qc_front_copy(r, start)}};
    int64_t least = shortfall(start);
    while (g.count) {
        qc_front *parents[WIDEST_BEAM];
        int count = 0;
        for (int n = 0; n < g.count; n++) {
            qc_front *front = g.kept[n];
            int32_t left = front->left;
            bool hopeful = !count || left < parents[0]->left + FAR;
            if (hopeful) advance(r, front, n ? 4 : QC_WINDOW);
            if (front->left < left) front->futile = 0;
            remember(r, front);
            if (shortfall(front) < least) least = shortfall(front);
            hopeful &= front->futile < MOST_FUTILE && shortfall(front) <= least + 2 * FAR;
            hopeful &= front->faults + 1 < (complete(r->best) ? cost(r->best) : QC_MOST_MENDS);
            if (hopeful) QC_APPEND(parents, count, front);
            else qc_free(r->run, front);
        }
        g.count = 0;
        if (count) breed(&g, parents, count);
        for (; count; count--) qc_free(r->run, parents[count - 1]);
    }
}

static double distance_of(qc_run *run, const qc_fix *fix) {
    return 2 * sin(qc_eigenphases(run, fix->matrix, fix->size).length / 4);
}

/* How many of the efforts are called for. A turn in place of a whole gate soon needs another patch, and a wrong choice
 * among ties leaves Pauli gates behind. */
static int efforts_due(const qc_repair *r) {
    if (!complete(r->best)) return COUNT(EFFORTS);
    for (int32_t n = 0; n < r->best->faults && r->best->faults > 1; n++)
        if (r->best->fixes[n].size == 1 && distance_of(r->run, &r->best->fixes[n]) > 1.414) return COUNT(EFFORTS);
    return r->best->faults < 2 ? 0 : r->best->halting ? 3 : 1;
}

/* On each side, the next two-wire step on the wires of the first stop, with the single-wire steps that lead to it. */
static void describe_stop(const qc_repair *r, const qc_front *front, qc_position *spans) {
    int32_t wires[2];
    first_stop(r, front, wires);
    for (int side = 0; side < 2; side++) {
        int32_t steps[4];
        for (int i = 0; i < 2; i++) {
            steps[i] = front->lanes[side == QC_A ? wires[i] : front->lanes[wires[i]].twin].cursor[side];
            steps[2 + i] = qc_step_at(r, side, steps[i])->ahead;
        }
        if (steps[3] < steps[2]) steps[2] = steps[3];
        spans[side] = qc_span_of_steps(r, side, steps, 3);
    }
}

/* Not inlined, so that its variables stay clear of the entry point's setjmp. */
__attribute__((noinline)) static qc_repaired search_ever_wider(qc_repair *r) {
    qc_front *start = qc_front_start(r);
    advance(r, start, QC_WINDOW);
    remember(r, start);
    for (int n = 0; n < efforts_due(r) && !qc_repair_spent(r); n++) search(r, start, EFFORTS[n]);
    for (int32_t n = 0; n < r->best->faults; n++)
        r->best->fixes[n].mend.distance = distance_of(r->run, &r->best->fixes[n]);
    qc_repaired outcome = {.count = r->best->faults, .complete = complete(r->best)};
    if (r->best->left) describe_stop(r, r->best, outcome.stop);
    return outcome;
}

qc_repaired qc_repair_search(qc_run *run, qc_repair *r, int64_t credit, int64_t work) {
    QC_ENTER(run, (qc_repaired){0});
    r->began = run->work_done, r->credit = credit, r->work = work;
    return search_ever_wider(r);
}

qc_mend qc_repair_mend(const qc_repair *r, int32_t patch) { return r->best->fixes[patch].mend; }

qc_patch_gate qc_repair_gate(const qc_repair *r, int32_t patch) {
    const qc_fix *fix = &r->best->fixes[patch];
    const qc_strands *side = &r->sides[QC_B];
    int32_t after = fix->after < 0 ? -1 : side->gates.at[fix->after].op;
    bool inside = qc_same_origin(side, fix->after, fix->after + 1) && side->ops->ops[after].origin >= 0;
    qc_patch_gate gate = {.size = inside ? 0 : fix->size, .wires = {fix->raw[0], fix->raw[1]}, .after = after};
    memcpy(gate.matrix, fix->matrix, qc_entries(fix->size) * sizeof(cplx));
    return gate;
}

int32_t qc_repair_slide(qc_run *run, const qc_repair *r, int32_t patch, int growth, qc_position *positions,
                        int32_t room) {
    QC_ENTER(run, 0);
    qc_fix fix = r->best->fixes[patch];
    qc_difference d = {fix.size, {fix.raw[0], fix.raw[1]}, fix.matrix, r->threshold / 16};
    int32_t *done = QC_NEW(run, int32_t, r->width);
    for (int32_t wire = 0; wire < r->width; wire++) done[wire] = fix.after;
    int32_t count = qc_slide_from(run, r->sides[QC_B].ops, r->sides[QC_B].gates, done, &d, growth, positions, room);
    qc_free(run, done);
    return count;
}
