/* The order of the variables. It decides the diagrams' size, and never what they say.
 *
 * Gates link their wires, narrow gates most strongly. The order grows from one end of that graph, each time by the wire
 * that has the greatest share of its links to those already placed. That interleaves the operands of an adder.
 */
#include <math.h>

#include "angle.h"
#include "api/classical.h"
#include "runtime.h"

enum { LARGEST_CLIQUE = 4, SWEEPS = 3 };

typedef struct {
    int32_t to, next;
    float weight, flow; /* the flow is the weight of the gates that `to` is the target of */
} link;

typedef struct {
    qc_run *run;
    int32_t width, *heads;
    double *degrees;
    QC_VEC(link) links;
} graph;

static void join(graph *g, int32_t from, int32_t to, double weight, double flow) {
    for (int twice = 0; twice < 2; twice++) {
        int32_t at = g->heads[from], other = to;
        for (int recent = 0; at >= 0 && g->links.at[at].to != to; recent++) at = recent < 4 ? g->links.at[at].next : -1;
        if (at < 0) {
            QC_PUSH(g->run, g->links, (link){to, g->heads[from], 0, 0});
            at = g->heads[from] = g->links.count - 1;
        }
        g->links.at[at].weight += weight, g->links.at[at].flow += flow;
        g->degrees[from] += weight;
        to = from, from = other, flow = 0;
    }
}

static void join_ops(graph *g, const qc_ops *ops, double scale) {
    int32_t *held = QC_NEW(g->run, int32_t, g->width); /* whose input a wire has, after the swaps so far */
    for (int32_t wire = 0; wire < g->width; wire++) held[wire] = wire;
    for (const qc_op *op = ops->ops; op < ops->ops + ops->count; op++) {
        const int32_t *wires = ops->wires + op->first;
        int32_t arity = op->arity;
        qc_spend(g->run, 5 + 8 * arity);
        if (op->kind == QC_SWAP) {
            int32_t first = held[wires[0]];
            held[wires[0]] = held[wires[1]], held[wires[1]] = first;
        } else if (arity > LARGEST_CLIQUE) {
            for (int32_t i = 1; i < arity; i++)
                join(g, held[wires[i - 1]], held[wires[i]], scale / arity / arity, scale / arity);
        } else if (arity > 1) {
            double weight = scale / (arity - 1);
            if (op->kind == QC_PHASE) weight *= pow(sin(qc_op_angle(ops, op).radians / 2), 2);
            for (int32_t j = 1; j < arity; j++)
                for (int32_t i = 0; i < j; i++)
                    join(g, held[wires[i]], held[wires[j]], weight + 1e-9,
                         op->kind == QC_X && j == arity - 1 ? scale * arity : 0);
        }
    }
    qc_free(g->run, held);
}

/* Places the wires that are connected to `start`, and returns their number. `pull` is 0 for those that are not placed.
 */
static int32_t grow(graph *g, int32_t start, double *pull, int32_t *order) {
    int32_t placed = 0, reached = 1; /* between the two, `order` holds the neighbours of the placed wires */
    order[0] = start, pull[start] = 1;
    while (placed < reached) {
        int32_t best = placed;
        for (int32_t i = placed + 1; i < reached; i++)
            if (pull[order[i]] * g->degrees[order[best]] > pull[order[best]] * g->degrees[order[i]]) best = i;
        int32_t wire = order[best];
        order[best] = order[placed];
        QC_APPEND(order, placed, wire);
        qc_spend(g->run, 20 + 3 * (reached - placed));
        for (int32_t at = g->heads[wire]; at >= 0; at = g->links.at[at].next) {
            const link *l = &g->links.at[at];
            if (pull[l->to] == 0) QC_APPEND(order, reached, l->to);
            pull[l->to] += l->weight;
        }
    }
    return placed;
}

/* With targets above their controls, the diagram of a carry is part of that of the next one. */
static void orient(graph *g, int32_t *order, int32_t count, int32_t *levels) {
    double downwards = 0;
    for (int32_t i = 0; i < count; i++) levels[order[i]] = i;
    for (int32_t i = 0; i < count; i++)
        for (int32_t at = g->heads[order[i]]; at >= 0; at = g->links.at[at].next)
            downwards += (double)g->links.at[at].flow * (levels[g->links.at[at].to] - i);
    for (int32_t i = 0, j = count - 1; downwards > 0 && i < j; i++, j--) {
        int32_t wire = order[i];
        order[i] = order[j], order[j] = wire;
    }
}

static graph graph_of(qc_run *run, const qc_ops *a, double a_weight, const qc_ops *b, double b_weight) {
    graph g = {run, a->width, QC_NEW(run, int32_t, a->width), QC_NEW(run, double, a->width), {0}};
    memset(g.heads, -1, g.width * sizeof *g.heads);
    join_ops(&g, a, a_weight);
    join_ops(&g, b, b_weight);
    qc_spend(run, 5 * (SWEEPS + 2) * (int64_t)g.links.count);
    return g;
}

static void arrange(graph *g, int32_t *order, int32_t *levels) {
    double *pull = QC_NEW(g->run, double, g->width);
    for (int32_t wire = 0; wire < g->width; wire++) {
        if (pull[wire] != 0) continue;
        int32_t count = grow(g, wire, pull, order);
        for (int sweep = 1; sweep < SWEEPS; sweep++) { /* the wire that came last is at an end */
            for (int32_t i = 0; i < count; i++) pull[order[i]] = 0;
            grow(g, order[count - 1], pull, order);
        }
        orient(g, order, count, levels);
        order += count;
    }
    qc_free(g->run, pull);
}

static double length_of(const graph *g, const int32_t *order, int32_t *levels) {
    double length = 0;
    for (int32_t i = 0; i < g->width; i++) levels[order[i]] = i;
    for (int32_t wire = 0; wire < g->width; wire++)
        for (int32_t at = g->heads[wire]; at >= 0; at = g->links.at[at].next)
            length += (double)g->links.at[at].weight * abs(levels[g->links.at[at].to] - levels[wire]);
    return length;
}

/* Borrowed wires and trees of carries make long links that lead the growth astray, so each side also gets a turn nearly
 * alone. The lengths are multiplied, so that halving them counts the same on a side with few gates. */
static void choose(qc_run *run, const qc_ops *a, const qc_ops *b, int32_t *best) {
    static const double FAINT = 0x1p-10;
    int32_t *order = QC_NEW(run, int32_t, a->width), *levels = QC_NEW(run, int32_t, a->width);
    graph graphs[] = {graph_of(run, a, 1, b, FAINT), graph_of(run, a, FAINT, b, 1), graph_of(run, a, 1, b, 1)};
    double least = INFINITY;
    for (int k = 0; k < 3; k++) {
        arrange(&graphs[k], order, levels);
        double length = length_of(&graphs[0], order, levels) * length_of(&graphs[1], order, levels);
        if (!k || length < least) least = length, memcpy(best, order, a->width * sizeof *best);
    }
    for (int k = 0; k < 3; k++) qc_free(run, graphs[k].links.at);
}

void qc_classical_order(qc_run *run, const qc_ops *a, const qc_ops *b, int32_t *order) {
    QC_ENTER(run, );
    choose(run, a, b, order);
}
