#include "patch/front.h"

#include "dense/factor.h"
#include "patch/solve.h"

static const uint32_t ALL_SIZES = ~0u;
enum { MOST_WINDOWS = 48 }; /* of one size around one wire */

static size_t bytes_of(const qc_patcher *patcher) { return sizeof(qc_front) + patcher->width * sizeof(qc_lane); }

qc_front *qc_front_start(const qc_patcher *patcher) {
    qc_front *front = qc_alloc(patcher->run, 1, bytes_of(patcher));
    front->left = qc_all_pairs(patcher);
    for (int32_t w = 0; w < patcher->width; w++)
        front->lanes[w] = (qc_lane){w,  w,         {patcher->sides[QC_A].start[w], patcher->sides[QC_B].start[w]},
                                    -1, ALL_SIZES, {1, 0, 0, 1}};
    return front;
}

qc_front *qc_front_copy(const qc_patcher *patcher, const qc_front *front) {
    qc_spend(patcher->run, (int64_t)bytes_of(patcher) / 8);
    return memcpy(qc_resize(patcher->run, NULL, 1, bytes_of(patcher)), front, bytes_of(patcher));
}

/* Lists one side's steps inside the window, and returns the legs that they touch. */
static uint32_t plan(const qc_patcher *patcher, const qc_front *front, qc_window *w, int side) {
    int32_t *cursors = w->cursors[side];
    uint32_t touched = 0;
    w->count[side] = 0;
    for (int leg = 0; leg < w->size; leg++) {
        cursors[leg] = front->lanes[w->wires[side][leg]].cursor[side];
        if (side == QC_B) w->reached[leg] = front->lanes[w->wires[side][leg]].reached;
    }
    for (uint32_t todo = (1u << w->size) - 1; todo && w->count[side] < QC_WINDOW_STEPS;) {
        int32_t index = qc_step_at(patcher, side, cursors[__builtin_ctz(todo)])->ahead;
        const qc_link *step = qc_step_at(patcher, side, index);
        todo &= todo - 1;
        int legs[2], ready = 0;
        for (int i = 0; i < step->arity; i++) {
            legs[i] = qc_leg_of(w->wires[side], w->size, step->wires[i]);
            ready += legs[i] >= 0 && qc_step_at(patcher, side, cursors[legs[i]])->ahead == index;
        }
        if (ready < 2) continue;
        w->steps[side][w->count[side]] = index;
        w->count[side]++;
        for (int i = 0; i < 2; i++) {
            cursors[legs[i]] = step->next[i], touched |= 1u << legs[i], todo |= 1u << legs[i];
            if (side == QC_B) w->reached[legs[i]] = step->last;
        }
    }
    qc_spend(patcher->run, 20 * (w->size + w->count[side]));
    return touched;
}

typedef struct {
    const qc_patcher *patcher;
    const qc_front *front;
    int size, seen_count;
    uint64_t seen[4 * MOST_WINDOWS];
    qc_visit *visit;
    void *context;
} growth;

/* Adds a wire of A, and then in turn each wire that the window's next steps lead to. */
static bool grow(growth *g, qc_window *w, int size, int32_t wire, uint64_t name) {
    name += qc_mix(wire + 1);
    for (int i = 0; i < g->seen_count; i++)
        if (g->seen[i] == name) return false;
    if (g->seen_count == 4 * MOST_WINDOWS) return false;
    QC_APPEND(g->seen, g->seen_count, name);
    w->wires[QC_A][size] = wire, w->wires[QC_B][size] = g->front->lanes[wire].twin, w->size = ++size;
    uint32_t touched = plan(g->patcher, g->front, w, QC_A) | plan(g->patcher, g->front, w, QC_B);
    if (size == g->size || size == QC_WINDOW) return touched == (1u << size) - 1 && g->visit(g->context, w);
    int32_t others[2 * QC_WINDOW], count = 0;
    for (int side = 2; side--;)
        for (int leg = 0; leg < size; leg++) {
            const qc_link *step = qc_step_ahead(g->patcher, side, w->cursors[side][leg]);
            if (!step->arity) continue;
            int32_t other = step->wires[step->wires[0] == w->wires[side][leg]];
            if (qc_leg_of(w->wires[side], size, other) >= 0) continue;
            QC_APPEND(others, count, side == QC_A ? other : g->front->lanes[other].owner);
        }
    for (int i = 0; i < count; i++)
        if (grow(g, w, size, others[i], name)) return true;
    return false;
}

bool qc_each_window(const qc_patcher *patcher, const qc_front *front, int32_t wire, int size, qc_visit *visit,
                    void *context) {
    growth g;
    qc_window window;
    g.patcher = patcher, g.front = front, g.size = size, g.seen_count = 0, g.visit = visit, g.context = context;
    return grow(&g, &window, 0, wire, 0);
}

void qc_window_matrix(const qc_patcher *patcher, const qc_front *front, const qc_window *w, bool both, cplx *matrix) {
    int size = w->size;
    cplx spare[QC_WINDOW_ENTRIES / 4];
    matrix[0] = 1;
    for (int leg = 0; leg < size; leg++) {
        memcpy(spare, matrix, qc_entries(leg) * sizeof(cplx));
        qc_kron(matrix, spare, leg, front->lanes[w->wires[QC_A][leg]].gauge, 1);
    }
    for (int side = 0; side <= both; side++) {
        int32_t cursors[QC_WINDOW];
        for (int leg = 0; leg < size; leg++) cursors[leg] = front->lanes[w->wires[side][leg]].cursor[side];
        qc_spend(patcher->run, (w->count[side] + 1) * (50 + 5 * (int64_t)qc_entries(size)));
        for (int n = 0; n < w->count[side]; n++) {
            const qc_link *step = qc_step_at(patcher, side, w->steps[side][n]);
            int legs[2];
            for (int i = 0; i < 2; i++) {
                int leg = qc_leg_of(w->wires[side], size, step->wires[i]);
                const qc_link *waiting = qc_step_at(patcher, side, cursors[leg]);
                legs[i] = leg + side * size, cursors[leg] = step->next[i];
                if (waiting == step) continue;
                qc_variant(spare, waiting->rest, 1, false, side == QC_A);
                qc_apply(matrix, 2 * size, spare, 1, &legs[i]);
            }
            qc_apply_step(matrix, 2 * size, step, legs, side == QC_A);
        }
    }
}

bool qc_as_product(const qc_patcher *patcher, const cplx *matrix, int size, qc_product *product) {
    qc_partition parts = {.count = size, .largest = 1};
    uint32_t taken = 0;
    for (int column = 0; column < size; column++) {
        double purity = 0;
        for (int shift = 0; shift < size && purity < 0.6; shift++) { /* no two rows can both exceed that */
            int row = product->rows[column] = (column + shift) % size;
            qc_spend(patcher->run, 30 + 5 * (int64_t)qc_entries(size));
            if (!(taken >> row & 1)) purity = qc_purity(matrix, size, row, column);
        }
        if (!(purity > 1 - 4 * patcher->threshold * patcher->threshold - 1e-12)) return false;
        parts.columns[column] = 1u << column, taken |= parts.rows[column] = 1u << product->rows[column];
    }
    cplx factors[QC_WINDOW_ENTRIES], whole[QC_WINDOW_ENTRIES];
    if (qc_factor(patcher->run, matrix, size, &parts, factors, whole) > patcher->threshold) return false;
    memcpy(product->gates, factors, 4 * size * sizeof(cplx));
    return true;
}

void qc_front_take(qc_patcher *patcher, qc_front *front, const qc_window *w, const qc_product *product) {
    for (int n = 0; n < w->count[QC_B] && w->count[QC_A]; n++)
        patcher->matched[w->steps[QC_B][n]] = w->steps[QC_A][n * w->count[QC_A] / w->count[QC_B]];
    front->left -= w->count[QC_A] + w->count[QC_B];
    if (qc_all_pairs(patcher) - front->left > patcher->furthest)
        patcher->furthest = qc_all_pairs(patcher) - front->left;
    for (int leg = 0; leg < w->size; leg++) {
        qc_lane *a = &front->lanes[w->wires[QC_A][leg]], *b = &front->lanes[w->wires[QC_B][leg]];
        a->cursor[QC_A] = w->cursors[QC_A][leg], b->cursor[QC_B] = w->cursors[QC_B][leg], b->reached = w->reached[leg];
        a->twin = w->wires[QC_B][product->rows[leg]], a->untried = ALL_SIZES;
        front->lanes[a->twin].owner = w->wires[QC_A][leg];
        memcpy(a->gauge, product->gates + 4 * leg, sizeof a->gauge);
    }
}

typedef struct {
    qc_patcher *patcher;
    qc_front *front;
} advance;

static bool take_if_product(void *context, const qc_window *window) {
    advance *a = context;
    cplx matrix[QC_WINDOW_ENTRIES];
    qc_product product;
    qc_window_matrix(a->patcher, a->front, window, true, matrix);
    if (!qc_as_product(a->patcher, matrix, window->size, &product)) return false;
    /* Two gates that cancel may be what is left of a swap. They wait until a wider window shows that they are not. */
    if (!window->count[QC_A] && window->count[QC_B] == 2 && window->size == 2 && product.rows[0] == 0) return false;
    qc_front_take(a->patcher, a->front, window, &product);
    return true;
}

void qc_front_advance(qc_patcher *patcher, qc_front *front, int widest) {
    for (int size = 2; size <= widest && front->left;) {
        bool moved = false;
        qc_spend(patcher->run, patcher->width);
        for (int32_t wire = 0; wire < patcher->width; wire++)
            while (front->lanes[wire].untried >> size & 1 && (size == 2 || !(moved || qc_patcher_spent(patcher)))) {
                front->lanes[wire].untried &= ~(1u << size);
                moved |= qc_each_window(patcher, front, wire, size, take_if_product, &(advance){patcher, front});
            }
        size = moved ? 2 : size + 1;
    }
}
