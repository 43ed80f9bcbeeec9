/* Where the fault is. The front may have run far past it, so the cut is slid back for as long as the back can follow,
 * and the fault is placed where the ends disagree on the fewest wires. Nothing here is part of a proof. */
#include "frame/meeting.h"

enum { WIDEST_FAULT = 3, MOST_WEIGHED = 64 };

typedef struct {
    qc_meeting *meeting;
    bool *differs;
    int32_t *after;                 /* for each wire, its first block after the cut, or -1 */
    int32_t (*earlier)[2], *before; /* for each leg of each block the one before it, and the last before the cut */
    int32_t width, narrowest;
    int32_t *noted; /* for each block, the least width of a cut at which it touched the difference, or 0 */
} slider;

/* Whether some rotation that is left touches the wire, besides the `own` that lie on it alone. */
static bool touched_by_others(const qc_frame *front, int32_t wire, int own) {
    const qc_ledger *ledger = front->ledger;
    int touching = 0, weighed = 0;
    for (int32_t r = ledger->outermost[QC_HEAD]; r >= 0 && weighed++ < 8 * MOST_WEIGHED;
         r = ledger->rotations.at[r].inward[QC_HEAD]) {
        const uint64_t *axis = qc_axis(&ledger->axes, ledger->rotations.at[r].axis);
        qc_spend(ledger->run, 8 + 4 * front->words);
        if (qc_is_slight(ledger, ledger->rotations.at[r].angle)) continue;
        touching += qc_anticommute(axis, qc_row(front, wire, 0), front->words) ||
                    qc_anticommute(axis, qc_row(front, wire, 1), front->words);
    }
    return touching > own;
}

static bool wire_differs(const qc_meeting *m, int32_t wire) {
    qc_small gate = qc_joined_locals(&m->front, &m->back, wire);
    qc_twists near;
    int own = 0;
    qc_spend(m->ledger.run, 400);
    qc_near_rotations(&m->front, &wire, 1, &near);
    for (int i = 0; i < near.count; i++) {
        qc_small_undo(&gate, near.at[i].code, near.at[i].radians);
        own += fabs(near.at[i].radians) > m->ledger.slight;
    }
    for (int z = 0; z < 2; z++) {
        double image[QC_CODES];
        qc_small_image(&gate, z ? QC_CODE_Z : QC_CODE_X, image);
        int code = 1;
        for (int other = 2; other < 4; other++) code = fabs(image[other]) > fabs(image[code]) ? other : code;
        if (hypot(image[code % 3 + 1], image[(code + 1) % 3 + 1]) > 4 * m->plan.threshold) return true;
        const uint64_t *front = qc_pull_back(&m->front, &wire, code), *back = qc_row(&m->back, wire, z);
        int32_t last = 2 * m->front.words;
        if (memcmp(front, back, last * sizeof *front) || (front[last] == back[last]) != (image[code] > 0)) return true;
    }
    return touched_by_others(&m->front, wire, own);
}

static void weigh(slider *s, int32_t wire) {
    s->width -= s->differs[wire];
    s->width += s->differs[wire] = wire_differs(s->meeting, wire);
}

/* Marks the blocks on either side of the cut, on each wire that differs there. */
static void note_cut(slider *s) {
    if (!s->width || s->width > s->narrowest) return;
    s->narrowest = s->width;
    qc_spend(s->meeting->ledger.run, s->meeting->front.width);
    for (int32_t wire = 0; wire < s->meeting->front.width; wire++) {
        if (s->differs[wire] && s->before[wire] >= 0) s->noted[s->before[wire]] = s->width;
        if (s->differs[wire] && s->after[wire] >= 0) s->noted[s->after[wire]] = s->width;
    }
}

static slider slider_at_cut(qc_meeting *m) {
    qc_run *run = m->ledger.run;
    int32_t width = m->front.width, count = m->passed.blocks.count;
    slider s = {m, QC_NEW(run, bool, width), .narrowest = WIDEST_FAULT, .noted = QC_NEW(run, int32_t, count)};
    s.before = QC_NEW(run, int32_t, width), s.after = QC_NEW(run, int32_t, width);
    s.earlier = qc_alloc(run, count, sizeof *s.earlier);
    memset(s.before, -1, width * sizeof *s.before), memset(s.after, -1, width * sizeof *s.after);
    for (int32_t b = 0; b < count; b++)
        for (int leg = 0; leg < m->passed.blocks.at[b].legs; leg++) {
            int32_t wire = m->passed.blocks.at[b].wires[leg];
            if (b < m->from) s.earlier[b][leg] = s.before[wire], s.before[wire] = b;
            else if (s.after[wire] < 0) s.after[wire] = b;
        }
    for (int32_t wire = 0; wire < width; wire++) weigh(&s, wire);
    return s;
}

static void add_span(const qc_meeting *m, int32_t block, qc_frame_span *spans, int32_t room, qc_frame_place *place) {
    qc_frame_span span = qc_span_of(&m->passed, &m->passed.blocks.at[block]);
    if (span.first >= 0 && place->count < room) spans[place->count++] = span;
}

static void slide(qc_meeting *m, qc_frame_span *spans, int32_t room, qc_frame_place *place) {
    slider s = slider_at_cut(m);
    note_cut(&s);
    while (qc_retreat_front(m)) {
        const qc_scene *block = &m->passed.blocks.at[m->from];
        if (!qc_advance_back(m, QC_FIT_NONE) && !qc_advance_back(m, QC_FIT_MERGED)) break;
        for (int leg = 0; leg < block->legs; leg++) {
            int32_t wire = block->wires[leg];
            s.after[wire] = m->from, s.before[wire] = s.earlier[m->from][leg];
            weigh(&s, wire);
        }
        note_cut(&s);
    }
    for (int32_t b = 0; b < m->passed.blocks.count; b++)
        if (s.noted[b] == s.narrowest) add_span(m, b, spans, room, place), place->width = s.narrowest;
}

qc_frame_place qc_frame_locate(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed,
                               qc_frame_plan plan, qc_frame_span *spans, int32_t room) {
    QC_ENTER(run, (qc_frame_place){0});
    assert(plan.passed_by_blocks && !plan.one_ended);
    qc_meeting *m = qc_meet(run, listed, passed, plan, true);
    qc_frame_place place = {0};
    int32_t from = m->from, upto = m->upto;
    if (from == upto) slide(m, spans, room, &place);
    if (upto - from == 1) place.width = m->passed.blocks.at[from].legs;
    if (!place.count && from < m->passed.blocks.count) add_span(m, from, spans, room, &place);
    if (upto - from > 1) add_span(m, upto - 1, spans, room, &place);
    for (int edge = 0; edge < 2; edge++) {
        int32_t block = m->ledger.matched[edge];
        place.nearest[edge] =
            block < 0 ? (qc_frame_span){-1, -1, {-1, -1}} : qc_span_of(&m->listed, &m->listed.blocks.at[block]);
    }
    return place;
}
