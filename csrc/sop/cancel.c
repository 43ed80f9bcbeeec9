/* Step 1: remove the ops that both circuits start or end with, and inverse pairs inside each.
 *
 * An op uses each of its wires in one of four ways. Two ops commute if they use every shared wire in the same way, so
 * a wire's ops fall into runs of one use, and an op can move to an end once it is in the outermost run of each wire.
 */
#include <math.h>

#include "api/sop.h"
#include "runtime.h"

enum use { DIAGONAL, FLIPPED, TURNED, SWAPPED };

typedef struct {
    int32_t next, stop; /* the part of `queue` that is not released yet */
    int32_t released;   /* how many ops of the outermost run are left */
} lane;

typedef struct {
    qc_ops *ops;
    const int32_t *forms;
    bool *gone;
    int32_t *waiting, *queue; /* for each op, the wires that still hold it back; each wire's ops in turn */
    lane *lanes;
} side;

typedef struct {
    uint64_t key;
    int32_t op, next;
} entry;

/* Ops by key. Entry 0 ends a chain. */
typedef struct {
    int32_t *heads;
    size_t mask;
    QC_VEC(entry) entries;
} table;

typedef struct {
    qc_run *run;
    side sides[2];
    const uint8_t *roles;
    int64_t *stamps, stamp;
    qc_ints ready; /* 2 * op + side */
} canceller;

static enum use use_of(const qc_op *op, int32_t place) {
    if (op->kind == QC_H) return TURNED;
    if (op->kind == QC_SWAP) return SWAPPED;
    return op->kind == QC_X && place == op->arity - 1 ? FLIPPED : DIAGONAL;
}

static const int32_t *wires_of(const side *s, const qc_op *op) { return s->ops->wires + op->first; }

/* Equal for ops that are equal or inverse. */
static uint64_t key_of(const side *s, const qc_op *op) {
    uint64_t key = op->kind;
    for (int32_t i = 0; i < op->arity; i++) key += qc_mix(4 * (uint64_t)wires_of(s, op)[i] + use_of(op, i) + 1);
    if (op->kind != QC_PHASE) return key;
    const qc_angle *angle = &s->ops->angles[op->angle];
    double turns = (double)angle->numerator / (double)angle->denominator * op->quarters / 8;
    double size = fabs(turns - rint(turns)) + fabs(angle->radians * op->quarters);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return key + qc_mix(bits + (angle->form < 0 ? 0 : s->forms[angle->form] + 1));
}

/* Whether x's angle is exactly `sign` times y's, modulo a turn. */
static bool same_angle(const side *s, const qc_op *x, const side *t, const qc_op *y, int sign) {
    const qc_angle *p = &s->ops->angles[x->angle], *q = &t->ops->angles[y->angle];
    int32_t m = x->quarters, n = sign * y->quarters;
    if (p->error > 0 || q->error > 0 || (p->form < 0) != (q->form < 0)) return false;
    if (p->form >= 0 && (s->forms[p->form] != t->forms[q->form] || m != n)) return false;
    if (p->radians != 0 || q->radians != 0) {
        double product = p->radians * m;
        if (product != q->radians * n || fma(p->radians, m, -product) != fma(q->radians, n, -product)) return false;
        if (!isfinite(product)) return false;
    }
    __int128 left = (__int128)p->numerator * m, right = (__int128)q->numerator * n;
    if (p->denominator == q->denominator) return (left - right) % (8 * (__int128)p->denominator) == 0;
    if (p->denominator >> 30 || q->denominator >> 30 || m != (int8_t)m || n != (int8_t)n) return false;
    return (left * q->denominator - right * p->denominator) % (8 * (__int128)p->denominator * q->denominator) == 0;
}

static bool same_op(canceller *c, const side *s, const qc_op *x, const side *t, const qc_op *y, int sign) {
    if (x->kind != y->kind || x->arity != y->arity) return false;
    c->stamp += 4;
    for (int32_t i = 0; i < x->arity; i++) c->stamps[wires_of(s, x)[i]] = c->stamp + use_of(x, i);
    for (int32_t i = 0; i < y->arity; i++)
        if (c->stamps[wires_of(t, y)[i]] != c->stamp + use_of(y, i)) return false;
    return x->kind != QC_PHASE || same_angle(s, x, t, y, sign);
}

static table table_new(qc_run *run, size_t expected) {
    table made = {.mask = 15};
    while (made.mask < expected) made.mask = 2 * made.mask + 1;
    made.heads = QC_NEW(run, int32_t, made.mask + 1);
    QC_PUSH(run, made.entries, (entry){0});
    return made;
}

static void table_add(qc_run *run, table *t, uint64_t key, int32_t op) {
    QC_PUSH(run, t->entries, (entry){key, op, t->heads[key & t->mask]});
    t->heads[key & t->mask] = t->entries.count - 1;
}

/* Removes and returns an op of `owner` that equals `sign` times `op`, or -1. It gives up on a long chain. */
static int32_t table_take(canceller *c, table *t, uint64_t key, const side *owner, const side *s, const qc_op *op,
                          int sign) {
    int32_t *link = &t->heads[key & t->mask];
    for (int tries = 0; *link && tries < 16; tries++) {
        entry *e = &t->entries.at[*link];
        if (e->key == key && same_op(c, owner, &owner->ops->ops[e->op], s, op, sign)) {
            *link = e->next;
            return e->op;
        }
        link = &e->next;
    }
    return -1;
}

static void table_free(qc_run *run, table *t) {
    qc_free(run, t->heads);
    qc_free(run, t->entries.at);
}

/* At the input an op must commute with the projector on the zero wires. At the output, conjugating by it must keep the
 * set of allowed corrections: a phase and a unitary on the discarded wires for each value of the measured ones. */
static bool keeps_boundary(const canceller *c, const side *s, const qc_op *op, bool at_output) {
    int changed = 0, touched = 0;
    bool touches_kept = false;
    for (int32_t i = 0; i < op->arity; i++) {
        int role = c->roles[wires_of(s, op)[i]];
        touched |= role;
        touches_kept |= !(role & (QC_MEASURED | QC_DISCARDED));
        if (use_of(op, i) != DIAGONAL) changed |= role;
    }
    if (!at_output) return !(changed & QC_ZERO_INPUT);
    if (changed & QC_MEASURED) return op->kind != QC_H && !touches_kept && !(touched & QC_DISCARDED);
    return !(touches_kept && touched & QC_DISCARDED);
}

/* Releases a wire's next run. The queue holds 4 * op + use. */
static void release(canceller *c, int which, lane *l) {
    side *s = &c->sides[which];
    for (int use = -1; l->next < l->stop; l->next++) {
        int32_t item = s->queue[l->next];
        if (use == SWAPPED || (use >= 0 && use != item % 4)) break;
        use = item % 4;
        l->released++;
        if (--s->waiting[item / 4] == 0) QC_PUSH(c->run, c->ready, item / 4 * 2 + which);
    }
}

static void line_up(canceller *c, int which, bool at_output) {
    side *s = &c->sides[which];
    const qc_ops *ops = s->ops;
    memset(s->lanes, 0, ops->width * sizeof *s->lanes);
    for (int32_t i = 0; i < ops->count; i++)
        for (int32_t j = 0; j < ops->ops[i].arity; j++) s->lanes[wires_of(s, &ops->ops[i])[j]].stop++;
    for (int32_t w = 0, start = 0; w < ops->width; w++) {
        int32_t length = s->lanes[w].stop;
        s->lanes[w].next = s->lanes[w].stop = start;
        start += length;
    }
    for (int32_t step = 0; step < ops->count; step++) {
        int32_t i = at_output ? ops->count - 1 - step : step;
        const qc_op *op = &ops->ops[i];
        s->waiting[i] = op->arity;
        for (int32_t j = 0; j < op->arity; j++) {
            int32_t wire = wires_of(s, op)[j];
            s->queue[s->lanes[wire].stop] = 4 * i + use_of(op, j);
            s->lanes[wire].stop++;
        }
    }
    for (int32_t w = 0; w < ops->width; w++) release(c, which, &s->lanes[w]);
    qc_spend(c->run, 10 * (int64_t)ops->count + 5 * (int64_t)ops->width);
}

static void take_out(canceller *c, int which, int32_t index) {
    side *s = &c->sides[which];
    const qc_op *op = &s->ops->ops[index];
    s->gone[index] = true;
    for (int32_t i = 0; i < op->arity; i++) {
        lane *l = &s->lanes[wires_of(s, op)[i]];
        if (--l->released == 0) release(c, which, l);
    }
}

/* Closes the holes in the list of ops, and returns how many there were. */
static int32_t compact(side *s) {
    int32_t kept = 0, before = s->ops->count;
    for (int32_t i = 0; i < before; i++)
        if (!s->gone[i]) QC_APPEND(s->ops->ops, kept, s->ops->ops[i]);
    memset(s->gone, 0, before);
    s->ops->count = kept;
    return before - kept;
}

/* Pairs off the ready ops of the two circuits, and those that this sets free. */
static void pair_off(canceller *c, bool at_output) {
    size_t expected = (size_t)c->ready.count + (c->sides[0].ops->count + (size_t)c->sides[1].ops->count) / 16;
    table unpaired[2] = {table_new(c->run, expected), table_new(c->run, expected)};
    for (int32_t i = 0; i < c->ready.count; i++) {
        int32_t which = c->ready.at[i] % 2, index = c->ready.at[i] / 2;
        const side *s = &c->sides[which];
        const qc_op *op = &s->ops->ops[index];
        qc_spend(c->run, 30);
        if (!keeps_boundary(c, s, op, at_output)) continue;
        uint64_t key = key_of(s, op);
        int32_t partner = table_take(c, &unpaired[!which], key, &c->sides[!which], s, op, 1);
        if (partner < 0) {
            table_add(c->run, &unpaired[which], key, index);
        } else {
            take_out(c, which, index);
            take_out(c, !which, partner);
        }
    }
    c->ready.count = 0;
    for (int which = 0; which < 2; which++) {
        table_free(c->run, &unpaired[which]);
        compact(&c->sides[which]);
    }
}

static void match_ends(canceller *c) {
    for (int at_output = 0; at_output < 2 && c->sides[0].ops->count && c->sides[1].ops->count; at_output++) {
        line_up(c, 0, at_output);
        line_up(c, 1, at_output);
        pair_off(c, at_output);
    }
}

static void match_global_phases(canceller *c) {
    for (int which = 0; which < 2; which++)
        for (int32_t i = 0; i < c->sides[which].ops->count; i++)
            if (!c->sides[which].ops->ops[i].arity) QC_PUSH(c->run, c->ready, 2 * i + which);
    pair_off(c, false);
}

typedef struct {
    int32_t below, size, use;
} run_of_ops;

/* Removes each op that meets its inverse: one that is in the latest run of every one of its wires. */
static int32_t cancel_inverses(canceller *c, side *s) {
    const qc_ops *ops = s->ops;
    table seen = table_new(c->run, ops->count);
    int32_t *top = QC_NEW(c->run, int32_t, ops->width);
    QC_VEC(run_of_ops) runs = {0};
    QC_PUSH(c->run, runs, (run_of_ops){0, 1, -1});
    for (int32_t index = 0; index < ops->count; index++) {
        const qc_op *op = &ops->ops[index];
        const int32_t *wires = wires_of(s, op);
        if (!op->arity || op->kind == QC_SWAP) {
            for (int32_t i = 0; i < op->arity; i++) top[wires[i]] = 0;
            continue;
        }
        qc_spend(c->run, 50);
        /* Runs are numbered as they start, so an op is in all the latest ones if it is as late as the last of them. */
        int32_t since = 0;
        bool joins = true;
        for (int32_t i = 0; i < op->arity; i++) {
            if (runs.at[top[wires[i]]].use != (int)use_of(op, i)) {
                QC_PUSH(c->run, runs, (run_of_ops){top[wires[i]], 0, use_of(op, i)});
                top[wires[i]] = runs.count - 1;
                joins = false;
            }
            runs.at[top[wires[i]]].size++;
            if (top[wires[i]] > since) since = top[wires[i]];
        }
        s->waiting[index] = since;
        uint64_t key = key_of(s, op) + qc_mix(since);
        int32_t partner = joins ? table_take(c, &seen, key, s, s, op, -1) : -1;
        if (partner < 0 || s->waiting[partner] != since) {
            table_add(c->run, &seen, key, index);
            continue;
        }
        s->gone[index] = s->gone[partner] = true;
        for (int32_t i = 0; i < op->arity; i++)
            if ((runs.at[top[wires[i]]].size -= 2) == 0) top[wires[i]] = runs.at[top[wires[i]]].below;
    }
    table_free(c->run, &seen);
    qc_free(c->run, top);
    qc_free(c->run, runs.at);
    return compact(s);
}

static side side_new(qc_run *run, qc_ops *ops, const int32_t *forms) {
    size_t uses = 0;
    for (int32_t i = 0; i < ops->count; i++) uses += ops->ops[i].arity;
    if (ops->count > INT32_MAX / 4 || uses > INT32_MAX) qc_abort(run, QC_OUT_OF_MEMORY);
    return (side){ops,
                  forms,
                  QC_NEW(run, bool, ops->count),
                  QC_NEW(run, int32_t, ops->count),
                  QC_NEW(run, int32_t, uses),
                  QC_NEW(run, lane, ops->width)};
}

void qc_cancel(qc_run *run, qc_ops *a, qc_ops *b, const int32_t *a_forms, const int32_t *b_forms,
               const uint8_t *roles) {
    QC_ENTER(run, );
    canceller c = {
        run, {side_new(run, a, a_forms), side_new(run, b, b_forms)}, roles, QC_NEW(run, int64_t, a->width), 0, {0}};
    match_ends(&c);
    if (cancel_inverses(&c, &c.sides[0]) + cancel_inverses(&c, &c.sides[1])) match_ends(&c);
    match_global_phases(&c);
}
