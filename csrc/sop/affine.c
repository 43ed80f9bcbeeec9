/* Step 4 with affine substitutions only, which never raise a degree.
 *
 * Here f = (pi/2) sum k_x x + pi sum x y + sum theta [L]: quarter turns, the edges of a graph, and gadgets, which put
 * any other angle on a parity L. Gadgets on one parity merge, and one that becomes Clifford dissolves into the graph.
 * A variable in no gadget is summed out. Changes of variables keep as many as possible out of the gadgets, so a
 * Clifford sum reduces completely. A monomial too long to write as gadgets is passed through, and pins its variables.
 */
#include "sop/queue.h"
#include "sop/set.h"
#include "sop/sum.h"

enum { ISOLATE_LEVEL = 8 };

typedef struct {
    qc_set edges, gadgets;
    uint8_t quarters;
    bool pinned, gone;
} variable;

/* `hash` is the XOR of its variables' keys. The table files it under `filed`, which lags while it is unsettled. */
typedef struct {
    qc_phase phase;
    qc_set variables;
    uint64_t hash, filed;
    int32_t next;
    bool in_table, unsettled;
} gadget;

typedef struct {
    qc_run *run;
    qc_ring *ring;
    qc_sum *out;
    variable *variables;
    QC_VEC(gadget) gadgets; /* number 0 ends a chain */
    int32_t *table;
    size_t mask;
    qc_ints unsettled;
    qc_queue queue;
} graph;

static uint64_t key_of(int32_t x) { return qc_mix(x + 1); }

static int level_of(const variable *v) {
    int level = qc_level(v->edges.size + v->gadgets.size);
    return v->gadgets.size ? ISOLATE_LEVEL + level : level;
}

static void touch(graph *g, int32_t x) {
    if (!g->variables[x].pinned) qc_queue_push(&g->queue, x, level_of(&g->variables[x]));
}

static void unsettle(graph *g, int32_t index) {
    if (!g->gadgets.at[index].unsettled) QC_PUSH(g->run, g->unsettled, index);
    g->gadgets.at[index].unsettled = true;
}

/* Adds k (pi/2) [L] = k (pi/2) sum x + k pi sum_{x<y} x y. */
static void add_clifford(graph *g, const qc_set *parity, int k) {
    QC_EACH(x, *parity) {
        variable *v = &g->variables[x];
        v->quarters += k;
        if (k & 1 && parity->size > 1) {
            qc_set_xor(g->run, &v->edges, parity);
            qc_set_toggle(g->run, &v->edges, x);
        }
        touch(g, x);
    }
}

static void remove_gadget(graph *g, int32_t index) {
    qc_set parity = qc_set_take(&g->gadgets.at[index].variables);
    QC_EACH(x, parity) {
        qc_set_toggle(g->run, &g->variables[x].gadgets, index);
        touch(g, x);
    }
    qc_free(g->run, parity.at);
}

static void unfile(graph *g, int32_t index) {
    gadget *it = &g->gadgets.at[index];
    if (!it->in_table) return;
    int32_t *link = &g->table[it->filed & g->mask];
    while (*link != index) link = &g->gadgets.at[*link].next;
    *link = it->next;
    it->in_table = false;
}

/* alpha [L] + beta [L] = (alpha + beta) [L]. */
static void settle(graph *g) {
    for (int32_t i = 0; i < g->unsettled.count; i++) unfile(g, g->unsettled.at[i]);
    while (g->unsettled.count) {
        int32_t index = QC_POP(g->unsettled);
        gadget *all = g->gadgets.at, *it = &all[index];
        int32_t *head = &g->table[it->hash & g->mask], twin = *head;
        qc_spend(g->run, 30);
        it->unsettled = false;
        while (twin && !(all[twin].hash == it->hash && qc_set_equal(&all[twin].variables, &it->variables)))
            twin = all[twin].next;
        if (twin) {
            it->phase = qc_phase_add(g->ring, it->phase, all[twin].phase);
            unfile(g, twin);
            remove_gadget(g, twin);
        }
        int k = qc_clifford(g->ring, it->phase);
        if (k > 0) add_clifford(g, &it->variables, k);
        if (k >= 0 || !it->variables.size) {
            remove_gadget(g, index);
            continue;
        }
        it->in_table = true;
        it->filed = it->hash;
        it->next = *head;
        *head = index;
    }
}

/* The change of variables y -> y + L, for an L without y. */
static void shear(graph *g, int32_t y, qc_set *parity) {
    variable *v = &g->variables[y];
    uint64_t hash = 0;
    assert(!v->pinned && !v->gone && !qc_set_has(parity, y));
    if (!parity->size) return;
    QC_EACH(x, *parity) {
        variable *other = &g->variables[x];
        if (qc_set_has(&v->edges, x)) other->quarters += 2; /* x x = x */
        qc_set_xor(g->run, &other->edges, &v->edges);
        qc_set_xor(g->run, &other->gadgets, &v->gadgets);
        hash ^= key_of(x);
        touch(g, x);
    }
    QC_EACH(x, v->edges) qc_set_xor(g->run, &g->variables[x].edges, parity);
    QC_EACH(index, v->gadgets) {
        qc_set_xor(g->run, &g->gadgets.at[index].variables, parity);
        g->gadgets.at[index].hash ^= hash;
        unsettle(g, index);
    }
    int k = v->quarters & 3;
    v->quarters = 0;
    qc_set_toggle(g->run, parity, y);
    if (k) add_clifford(g, parity, k);
    qc_set_toggle(g->run, parity, y);
}

/* Takes x out of the graph, and returns its neighbours. */
static qc_set detach(graph *g, int32_t x) {
    assert(!g->variables[x].pinned && !g->variables[x].gone && !qc_set_has(&g->variables[x].edges, x));
    qc_set neighbours = qc_set_take(&g->variables[x].edges);
    g->variables[x].gone = true;
    QC_EACH(y, neighbours) {
        qc_set_toggle(g->run, &g->variables[y].edges, x);
        touch(g, y);
    }
    return neighbours;
}

static void fix(graph *g, int32_t y, bool value) {
    variable *v = &g->variables[y];
    qc_set neighbours = detach(g, y), gadgets = qc_set_take(&v->gadgets);
    if (value) {
        qc_add_constant(g->out, qc_quarter_turns(g->ring, v->quarters));
        add_clifford(g, &neighbours, 2);
    }
    QC_EACH(index, gadgets) {
        gadget *it = &g->gadgets.at[index];
        qc_set_toggle(g->run, &it->variables, y);
        it->hash ^= key_of(y);
        if (value) { /* [1 + L] = 1 - [L] */
            qc_add_constant(g->out, it->phase);
            it->phase = qc_phase_negate(g->ring, it->phase);
        }
        unsettle(g, index);
    }
    qc_free(g->run, neighbours.at);
    qc_free(g->run, gadgets.at);
}

/* The neighbour of x that is cheapest to substitute, or -1. One outside the gadgets leaves them alone. */
static int32_t pivot_for(graph *g, int32_t x) {
    int32_t best = -1;
    int64_t least = INT64_MAX;
    QC_EACH(y, g->variables[x].edges) {
        const variable *v = &g->variables[y];
        int64_t cost = v->edges.size + (v->gadgets.size ? v->gadgets.size + (int64_t)INT32_MAX : 0);
        if (!v->pinned && cost < least) best = y, least = cost;
    }
    qc_spend(g->run, 3 * (int64_t)g->variables[x].edges.size);
    return best;
}

/* The rules for an x in no gadget. L is the parity of its neighbours, and g stands for the terms without x. */

/* sum_x (+-i)^x (-1)^(x L) = (1 +- i) (-+i)^[L]. */
static bool match_quarter_turn(const graph *g, int32_t x) { return g->variables[x].quarters & 1; }

static void apply_quarter_turn(graph *g, int32_t x) {
    int k = g->variables[x].quarters & 3;
    qc_set neighbours = detach(g, x);
    qc_times_one_plus_i(g->out, k == 3);
    add_clifford(g, &neighbours, 4 - k);
    qc_free(g->run, neighbours.at);
}

/* sum_x 1 = 2, and sum_x (-1)^x = 0. */
static bool match_alone(const graph *g, int32_t x) {
    return !(g->variables[x].quarters & 1) && !g->variables[x].edges.size;
}

static void apply_alone(graph *g, int32_t x) {
    qc_free(g->run, detach(g, x).at);
    g->out->scale += 2;
    g->out->zero |= (g->variables[x].quarters & 3) == 2;
}

/* sum_x,y (-1)^(x (y + L + c)) g = 2 g[y := L + c], for y not in L. */
static bool match_pivot(graph *g, int32_t x, int32_t *y) {
    *y = g->variables[x].quarters & 1 ? -1 : pivot_for(g, x);
    return *y >= 0;
}

static void apply_pivot(graph *g, int32_t x, int32_t y) {
    assert(qc_set_has(&g->variables[x].edges, y) && qc_set_has(&g->variables[y].edges, x));
    bool constant = (g->variables[x].quarters & 3) == 2;
    qc_set neighbours = detach(g, x);
    qc_set_toggle(g->run, &neighbours, y);
    shear(g, y, &neighbours);
    fix(g, y, constant);
    g->out->scale += 2;
    qc_free(g->run, neighbours.at);
}

static void sum_out(graph *g, int32_t x) {
    assert(!g->variables[x].gadgets.size && !g->unsettled.count);
    int32_t y;
    if (match_quarter_turn(g, x)) apply_quarter_turn(g, x);
    else if (match_alone(g, x)) apply_alone(g, x);
    else if (match_pivot(g, x, &y)) apply_pivot(g, x, y);
}

/* Makes one of x's gadgets a gadget on x alone. Once that holds for every variable in a gadget, the parities have full
 * rank, so no change of variables can free another. */
static void isolate(graph *g, int32_t x) {
    for (int32_t i = g->table[key_of(x) & g->mask]; i; i = g->gadgets.at[i].next)
        if (g->gadgets.at[i].variables.size == 1 && g->gadgets.at[i].hash == key_of(x)) return;
    const qc_set *shortest = NULL;
    QC_EACH(index, g->variables[x].gadgets) {
        const qc_set *parity = &g->gadgets.at[index].variables;
        if (!shortest || parity->size < shortest->size) shortest = parity;
    }
    qc_set others = {0};
    qc_set_xor(g->run, &others, shortest);
    qc_set_toggle(g->run, &others, x);
    shear(g, x, &others);
    qc_free(g->run, others.at);
}

/* A gadget on the variables that `subset` picks. Bit 63 stands for all the later ones too. */
static void add_gadget(graph *g, qc_phase phase, const int32_t *variables, int32_t size, uint64_t subset) {
    int32_t index = g->gadgets.count;
    QC_PUSH(g->run, g->gadgets, (gadget){.phase = phase});
    gadget *it = &g->gadgets.at[index];
    for (int32_t i = 0; i < size; i++) {
        if (!(subset >> (i < 63 ? i : 63) & 1)) continue;
        qc_set_toggle(g->run, &it->variables, variables[i]);
        qc_set_toggle(g->run, &g->variables[variables[i]].gadgets, index);
        it->hash ^= key_of(variables[i]);
    }
    unsettle(g, index);
}

/* Returns false for a monomial that stays one. The others use 2^(d-1) x_1 ... x_d = sum_S (-1)^(|S|-1) [XOR of S]. */
static bool load(graph *g, const qc_term *term, const int32_t *variables) {
    qc_phase phase = term->phase;
    int k = qc_clifford(g->ring, phase);
    if (term->size == 1 && k >= 0) {
        g->variables[variables[0]].quarters += k;
    } else if (term->size == 1 || term->parity) {
        add_gadget(g, phase, variables, term->size, UINT64_MAX);
    } else if (term->size == 2 && k == 2) {
        qc_set_toggle(g->run, &g->variables[variables[0]].edges, variables[1]);
        qc_set_toggle(g->run, &g->variables[variables[1]].edges, variables[0]);
    } else if (term->size <= QC_HALVINGS + 1 && qc_phase_halve(g->ring, &phase, term->size - 1)) {
        for (uint64_t subset = 1; !(subset >> term->size); subset++)
            add_gadget(g, qc_ones(subset) & 1 ? phase : qc_phase_negate(g->ring, phase), variables, term->size, subset);
    } else {
        for (int32_t i = 0; i < term->size; i++) g->variables[variables[i]].pinned = true;
        return false;
    }
    return true;
}

static void write_out(graph *g, const qc_sum *sum, const qc_ints *passed) {
    int32_t *map = QC_NEW(g->run, int32_t, sum->places.count);
    qc_ints members = {0};
    for (int32_t x = 0; x < sum->places.count; x++) {
        assert(!g->variables[x].gone || !(g->variables[x].edges.size || g->variables[x].gadgets.size));
        if (g->variables[x].gone) continue;
        map[x] = qc_add_variable(g->out, sum->places.at[x]);
        qc_add_term(g->out, qc_quarter_turns(g->ring, g->variables[x].quarters), false, &x, 1, map);
        QC_EACH(y, g->variables[x].edges)
        if (y < x) qc_add_term(g->out, qc_quarter_turns(g->ring, 2), false, (int32_t[]){y, x}, 2, map);
    }
    for (int32_t i = 1; i < g->gadgets.count; i++) {
        members.count = 0;
        QC_EACH(x, g->gadgets.at[i].variables) QC_PUSH(g->run, members, x);
        if (members.count) qc_add_term(g->out, g->gadgets.at[i].phase, true, members.at, members.count, map);
    }
    for (int32_t i = 0; i < passed->count; i++) {
        const qc_term *term = &sum->terms.at[passed->at[i]];
        qc_add_term(g->out, term->phase, false, qc_variables(sum, term), term->size, map);
    }
    qc_free(g->run, map);
    qc_free(g->run, members.at);
}

static void release(graph *g, int32_t variables) {
    for (int32_t x = 0; x < variables; x++) {
        qc_free(g->run, g->variables[x].edges.at);
        qc_free(g->run, g->variables[x].gadgets.at);
    }
    for (int32_t i = 0; i < g->gadgets.count; i++) qc_free(g->run, g->gadgets.at[i].variables.at);
    void *blocks[] = {g->variables, g->gadgets.at, g->table, g->unsettled.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) qc_free(g->run, blocks[i]);
    qc_queue_free(&g->queue);
}

static qc_sum *reduce(qc_run *run, const qc_sum *sum) {
    int32_t count = sum->places.count, x;
    graph g = {.run = run, .ring = sum->ring, .out = qc_sum_like(sum), .mask = 15, .queue = qc_queue_new(run, count)};
    g.variables = QC_NEW(run, variable, count);
    QC_PUSH(run, g.gadgets, (gadget){.next = 0});
    qc_ints passed = {0};
    for (int32_t i = 0; i < sum->terms.count; i++)
        if (!load(&g, &sum->terms.at[i], qc_variables(sum, &sum->terms.at[i]))) QC_PUSH(run, passed, i);
    while (g.mask < 2 * (size_t)g.gadgets.count) g.mask = 2 * g.mask + 1;
    g.table = QC_NEW(run, int32_t, g.mask + 1);
    settle(&g);
    for (x = 0; x < count; x++) touch(&g, x);
    for (int level; !g.out->zero && qc_queue_pop(&g.queue, &x, &level); settle(&g)) {
        const variable *v = &g.variables[x];
        qc_spend(run, 30);
        if (v->gone) continue;
        if (level_of(v) > level) touch(&g, x);
        else if (v->gadgets.size) isolate(&g, x);
        else sum_out(&g, x);
    }
    if (!g.out->zero) write_out(&g, sum, &passed);
    qc_free(run, passed.at);
    release(&g, count);
    return g.out;
}

qc_sum *qc_reduce_affine(qc_run *run, const qc_sum *sum) {
    QC_ENTER(run, NULL);
    return reduce(run, sum);
}
