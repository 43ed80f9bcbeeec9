/* Where the fault is. The front may have run far past it, so the cut is slid back for as long as the back can follow,
 * and the fault is placed where the difference looks most like one gate. Nothing here is part of a proof. */
#include <stdlib.h>

#include "frame/difference.h"

/* From TWO_WIRES on, it is the number of wires. */
enum likeness { ONE_WIRE, CONTROLLED_GATE, TWO_WIRES, NO_GATE = 5 };

typedef struct {
    qc_meeting *meeting;
    int32_t (*neighbours)[2][2]; /* for each block and leg, the blocks before and after it on that wire, or -1 */
    int32_t (*beside)[2];        /* the same for each wire at the cut */
    int32_t *differing, *places; /* the wires that differ there, and for each wire its place among them plus one */
    int32_t width, cut;
    int best;
    QC_VEC(qc_frame_span) spans;
} slider;

static void weigh(slider *s, int32_t wire) {
    bool differs = qc_wire_differs(s->meeting, wire);
    if (differs && !s->places[wire]) s->differing[s->width] = wire, s->places[wire] = ++s->width;
    if (differs || !s->places[wire]) return;
    s->width--;
    int32_t moved = s->differing[s->width];
    s->differing[s->places[wire] - 1] = moved, s->places[moved] = s->places[wire], s->places[wire] = 0;
}

/* The first op on the wire from one deed of a block onwards, or backwards. -1 at the circuit's edge. */
static int32_t nearest_op(const slider *s, int32_t block, int32_t deed, int32_t wire, bool onwards) {
    const qc_script *script = &s->meeting->passed;
    for (bool entered = deed < 0; block >= 0; entered = true) {
        const qc_scene *scene = &script->blocks.at[block];
        int leg = scene->wires[0] != wire;
        if (entered) deed = onwards ? scene->first : scene->first + scene->count - 1;
        for (; deed >= scene->first && deed < scene->first + scene->count; deed += onwards ? 1 : -1) {
            const qc_deed *d = &script->deeds.at[deed];
            if (d->leg == leg || d->kind >= QC_DO_CX) return script->side->ops->ops[d->op].origin < 0 ? -1 : d->op;
        }
        block = s->neighbours[block][leg][onwards];
    }
    return -1;
}

static void widen(qc_frame_span *span, int32_t first, int32_t last) {
    if (first < span->first) span->first = first;
    if (last < 0 || (span->last >= 0 && last > span->last)) span->last = last;
}

static void note(slider *s, int likeness, qc_frame_span span) {
    if (likeness < s->best) s->best = likeness, s->spans.count = 0, s->cut = s->meeting->from;
    if (likeness == s->best) QC_PUSH(s->meeting->ledger.run, s->spans, span);
}

/* The place before one deed of a block, for a difference on the block's wires. */
static void note_inside(slider *s, int32_t block, int32_t deed, const qc_small *gate) {
    const qc_scene *scene = &s->meeting->passed.blocks.at[block];
    double slack = s->meeting->plan.threshold / 4;
    qc_frame_span span = {INT32_MAX, 0, {scene->wires[0], scene->wires[1]}};
    for (int leg = 0; leg < 2 && span.wires[1] >= 0; leg++)
        if (qc_leaves_leg_alone(gate, leg, slack)) span.wires[0] = scene->wires[!leg], span.wires[1] = -1;
    for (int i = 0; i < 2 && span.wires[i] >= 0; i++) {
        int32_t wire = span.wires[i], earlier = s->neighbours[block][scene->wires[0] != wire][0];
        widen(&span,
              deed > scene->first ? nearest_op(s, block, deed - 1, wire, false)
                                  : nearest_op(s, earlier, -1, wire, false),
              nearest_op(s, block, deed, wire, true));
    }
    note(s, span.wires[1] < 0 ? ONE_WIRE : qc_is_controlled(gate, slack) ? CONTROLLED_GATE : TWO_WIRES, span);
}

/* Carries the difference through the block after the cut, if it is on that block's wires. */
static void look_inside(slider *s, int32_t block) {
    const qc_script *script = &s->meeting->passed;
    const qc_scene *scene = &script->blocks.at[block];
    const qc_op *ops = script->side->ops->ops;
    qc_small gate;
    int covered = !!s->places[scene->wires[0]] + (scene->legs == 2 && s->places[scene->wires[1]]);
    if (!covered || covered < s->width || !qc_difference_on(s->meeting, scene->wires, scene->legs, &gate)) return;
    const qc_deed *deeds = script->deeds.at;
    for (int32_t deed = scene->first;; deed++) {
        bool ended = deed == scene->first + scene->count;
        qc_spend(s->meeting->ledger.run, 300);
        if (ended || deed == scene->first || ops[deeds[deed - 1].op].origin != ops[deeds[deed].op].origin)
            note_inside(s, block, deed, &gate);
        if (ended) return;
        qc_scene alone = {deed, 1, scene->legs, {scene->wires[0], scene->wires[1]}};
        for (int side = 0; side < 2; side++)
            qc_small_apply(&gate, (qc_reading){script, false}, &alone), gate = qc_small_adjoint(&gate);
    }
}

/* The last op on both wires of a block, or -1. The single-wire gates after it could be on either side of a fault. */
static int32_t last_joint_op(const qc_script *script, int32_t block) {
    if (block < 0) return -1;
    const qc_scene *scene = &script->blocks.at[block];
    int32_t deed = scene->first + scene->count - 1;
    while (deed > scene->first && script->deeds.at[deed].kind < QC_DO_CX) deed--;
    return script->side->ops->ops[script->deeds.at[deed].op].origin < 0 ? -1 : script->deeds.at[deed].op;
}

/* A difference at the cut itself, which is not inside the block before it. */
static void look_between(slider *s) {
    const int32_t *wires = s->differing;
    qc_small gate;
    if (s->width < 1 || s->width > 2 || (s->width == 2 && s->best == ONE_WIRE)) return;
    qc_frame_span span = {INT32_MAX, 0, {wires[0], s->width == 2 ? wires[1] : -1}};
    for (int i = 0; i < s->width; i++)
        widen(&span, last_joint_op(&s->meeting->passed, s->beside[wires[i]][0]),
              nearest_op(s, s->beside[wires[i]][1], -1, wires[i], true));
    int32_t before = s->beside[wires[0]][0];
    bool apart = s->width == 2 && (before < 0 || before != s->beside[wires[1]][0]);
    bool simple =
        apart && qc_difference_on(s->meeting, wires, 2, &gate) && qc_has_axes(&gate, s->meeting->plan.threshold);
    note(s, s->width == 1 ? ONE_WIRE : simple ? CONTROLLED_GATE : TWO_WIRES, span);
}

/* Where a gate is missing, the blocks around it may have become one. The fault then lies across their edges. */
static void look_across(slider *s) {
    const qc_script *script = &s->meeting->passed;
    for (int32_t i = 0; s->width > TWO_WIRES && s->width <= s->best && s->width < NO_GATE && i < 2 * s->width; i++) {
        int32_t block = s->beside[s->differing[i / 2]][i % 2];
        qc_frame_span span = block < 0 ? (qc_frame_span){.first = -1} : qc_span_of(script, &script->blocks.at[block]);
        if (span.first >= 0) note(s, s->width, span);
    }
}

static slider slider_at_cut(qc_meeting *m) {
    qc_run *run = m->ledger.run;
    int32_t width = m->front.width, count = m->passed.blocks.count, *latest = QC_NEW(run, int32_t, width);
    slider s = {m, .differing = QC_NEW(run, int32_t, width), .places = QC_NEW(run, int32_t, width), .best = NO_GATE};
    s.neighbours = qc_alloc(run, count, sizeof *s.neighbours), s.beside = qc_alloc(run, width, sizeof *s.beside);
    memset(s.neighbours, -1, count * sizeof *s.neighbours), memset(s.beside, -1, width * sizeof *s.beside);
    memset(latest, -1, width * sizeof *latest);
    const qc_scene *blocks = m->passed.blocks.at;
    for (int32_t b = 0; b < count; b++)
        for (int leg = 0; leg < blocks[b].legs; leg++) {
            int32_t wire = blocks[b].wires[leg], earlier = latest[wire];
            s.neighbours[b][leg][0] = earlier, latest[wire] = b;
            if (earlier >= 0) s.neighbours[earlier][blocks[earlier].wires[0] != wire][1] = b;
            if (b < m->from) s.beside[wire][0] = b;
            else if (s.beside[wire][1] < 0) s.beside[wire][1] = b;
        }
    for (int32_t wire = 0; wire < width; wire++) weigh(&s, wire);
    return s;
}

static void slide(slider *s) {
    qc_meeting *m = s->meeting;
    look_between(s), look_across(s);
    while (qc_retreat_front(m) &&
           (qc_advance_back(m, QC_FIT_NONE) || qc_advance_back(m, QC_FIT_MERGED) || qc_advance_back(m, QC_FIT_KNOWN))) {
        const qc_scene *block = &m->passed.blocks.at[m->from];
        bool touched = false;
        for (int leg = 0; leg < block->legs; leg++) {
            int32_t wire = block->wires[leg];
            s->beside[wire][0] = s->neighbours[m->from][leg][0], s->beside[wire][1] = m->from;
            touched |= s->places[wire];
            weigh(s, wire);
        }
        if (touched) look_inside(s, m->from), look_between(s), look_across(s);
    }
}

static int by_first_op(const void *left, const void *right) {
    const qc_frame_span *a = left, *b = right;
    if (a->first != b->first) return a->first < b->first ? -1 : 1;
    return a->wires[0] != b->wires[0] ? a->wires[0] - b->wires[0] : a->wires[1] - b->wires[1];
}

/* In order, with those joined that overlap on the same wires. */
static int32_t tidy_spans(slider *s, qc_frame_span *spans, int32_t room) {
    int32_t count = 0;
    for (qc_frame_span *span = s->spans.at; span < s->spans.at + s->spans.count; span++)
        if (span->wires[1] > span->wires[0])
            *span = (qc_frame_span){span->first, span->last, {span->wires[1], span->wires[0]}};
    qsort(s->spans.at, s->spans.count, sizeof *spans, by_first_op);
    for (const qc_frame_span *span = s->spans.at; span < s->spans.at + s->spans.count; span++) {
        qc_frame_span *open = count ? &spans[count - 1] : NULL;
        if (open && !memcmp(open->wires, span->wires, sizeof span->wires) &&
            (open->last < 0 || span->first <= open->last))
            widen(open, span->first, span->last);
        else if (count < room) QC_APPEND(spans, count, *span);
    }
    return count;
}

static void add_block(const qc_meeting *m, int32_t block, qc_frame_span *spans, qc_frame_place *place) {
    qc_frame_span span = qc_span_of(&m->passed, &m->passed.blocks.at[block]);
    if (span.first >= 0) QC_APPEND(spans, place->count, span);
}

qc_frame_place qc_frame_locate(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed,
                               qc_frame_plan plan, qc_frame_span *spans, int32_t room) {
    QC_ENTER(run, (qc_frame_place){0});
    assert(plan.passed_by_blocks && !plan.one_ended && room >= 2);
    qc_meeting *m = qc_meet(run, listed, passed, plan, true);
    qc_frame_place place = {.cut = -1};
    if (m->from == m->upto) {
        slider s = slider_at_cut(m);
        slide(&s);
        if (s.spans.count) place.cut = s.cut;
        else if (!s.width && m->lossiest >= 0) /* the ends agree, so the fault was small enough to throw away */
            add_block(m, m->lossiest, spans, &place), place.width = m->passed.blocks.at[m->lossiest].legs;
        if (s.spans.count)
            place.count = tidy_spans(&s, spans, room), place.width = s.best < TWO_WIRES ? s.best + 1 : s.best;
    } else {
        add_block(m, m->from, spans, &place);
        if (m->upto - m->from > 1) add_block(m, m->upto - 1, spans, &place);
        else place.width = m->passed.blocks.at[m->from].legs;
    }
    for (int edge = 0; edge < 2; edge++) {
        int32_t block = m->ledger.matched[edge];
        place.nearest[edge] =
            block < 0 ? (qc_frame_span){-1, -1, {-1, -1}} : qc_span_of(&m->listed, &m->listed.blocks.at[block]);
    }
    return place;
}
