#include "frame/meeting.h"

enum { MOST_SURPLUS = 64 }; /* with this many more rotations than at the start, fitting is matching nothing */

/* Enters a whole script. By blocks, the single-wire gates that resynthesis left between them cancel first. */
static void list(qc_search *search, qc_frame *frame, qc_reading reading, bool by_blocks, double threshold) {
    qc_passage passage;
    for (int32_t i = 0, count = reading.script->blocks.count; i < count; i++) {
        frame->ledger->listing = reading.inverted ? count - 1 - i : i;
        const qc_scene *block = &reading.script->blocks.at[frame->ledger->listing];
        if (!by_blocks || !qc_pass_block(search, frame, reading, block, QC_FIT_ANY, threshold, &passage))
            qc_force_block(frame, reading, block);
    }
    for (int32_t wire = 0; by_blocks && wire < frame->width; wire++) qc_flush_wire(frame, wire);
    frame->ledger->listing = -1;
}

void qc_frame_outline(qc_run *run, const qc_frame_side *side, int by_blocks, double threshold, uint8_t *strings) {
    QC_ENTER(run, );
    int32_t width = side->ops->width;
    qc_script script = qc_script_of(run, side);
    qc_ledger ledger = qc_ledger_new(run, width, threshold);
    qc_frame frame = qc_frame_new(&ledger, QC_HEAD, width);
    list(qc_search_new(run), &frame, (qc_reading){&script, false}, by_blocks, threshold);
    for (int32_t output = 0; output < width; output++) {
        const uint64_t *row = qc_row(&frame, output, true);
        qc_spend(run, 3 * (int64_t)width);
        for (int32_t input = 0; input < width; input++)
            strings[(size_t)output * width + input] =
                qc_string_bit(row, input) | qc_string_bit(row + frame.words, input) << 1;
    }
}

static bool advance_front(qc_meeting *m, int fitting) {
    if (m->from == m->upto || m->from == m->plan.cut) return false;
    const qc_scene *block = &m->passed.blocks.at[m->from];
    double largest = m->ledger.largest.low;
    qc_footprint footprint = {.first_twist = m->twists.count};
    qc_passage passage;
    for (int leg = 0; leg < block->legs; leg++) footprint.locals[leg] = m->front.locals[block->wires[leg]];
    if (!qc_pass_block(m->search, &m->front, (qc_reading){&m->passed, false}, block, fitting, m->plan.threshold,
                       &passage))
        return false;
    m->from++;
    if (m->tracking) {
        if (m->ledger.largest.low > largest) m->lossiest = m->from - 1;
        footprint.joint = passage.joint, footprint.swapped = passage.swapped;
        QC_PUSH(m->ledger.run, m->footprints, footprint);
        for (int i = 0; i < passage.twists.count; i++) QC_PUSH(m->ledger.run, m->twists, passage.twists.at[i]);
    }
    return true;
}

bool qc_retreat_front(qc_meeting *m) {
    assert(m->tracking && m->footprints.count == m->from);
    if (!m->from) return false;
    const qc_scene *block = &m->passed.blocks.at[m->from - 1];
    if (m->passed.deeds.at[block->first].kind == QC_DO_UNBOUND) return false;
    m->footprints.count--;
    m->from = m->footprints.count;
    const qc_footprint *footprint = &m->footprints.at[m->from];
    if (footprint->swapped) qc_frame_swap(&m->front, block->wires);
    if (footprint->joint) qc_frame_quarter_turns(&m->front, block->wires, footprint->joint, -1);
    while (m->twists.count > footprint->first_twist) {
        qc_twist twist = QC_POP(m->twists);
        qc_frame_rotate(&m->front, block->wires, twist.code, (qc_amount){.radians = twist.radians}, -1);
    }
    for (int leg = 0; leg < block->legs; leg++) m->front.locals[block->wires[leg]] = footprint->locals[leg];
    return true;
}

bool qc_advance_back(qc_meeting *m, int fitting) {
    qc_passage passage;
    if (m->from == m->upto || m->plan.one_ended) return false;
    const qc_scene *block = &m->passed.blocks.at[m->upto - 1];
    if (!qc_pass_block(m->search, &m->back, (qc_reading){&m->passed, true}, block, fitting, m->plan.threshold,
                       &passage))
        return false;
    m->upto--;
    return true;
}

/* A fitted angle can carry an end past a fault, so each is the last resort. An end that is past one adds rotations to
 * the ledger, so the turn goes to the end that has added fewer. */
static void approach(qc_meeting *m) {
    int needs[2] = {QC_FIT_NONE, QC_FIT_NONE}; /* the least fitting that has not failed on each end's next block */
    int64_t suspicion[2] = {0, 0};
    int most = m->plan.listed_by_blocks ? QC_FIT_ANY : QC_FIT_KNOWN;
    while (m->from < m->upto && m->ledger.count <= m->rotations + MOST_SURPLUS) {
        int end = needs[QC_HEAD] != needs[QC_FOOT] ? needs[QC_FOOT] < needs[QC_HEAD]
                                                   : needs[QC_HEAD] && suspicion[QC_FOOT] < suspicion[QC_HEAD];
        int fitting = needs[end];
        int32_t before = m->ledger.count;
        if (fitting > most || (fitting > QC_FIT_MERGED && !m->plan.one_ended && m->upto - m->from == 1)) return;
        bool passed = end == QC_HEAD ? advance_front(m, fitting) : qc_advance_back(m, fitting);
        needs[end] = passed ? QC_FIT_NONE : fitting + 1;
        if (passed && fitting) suspicion[end] += m->ledger.count > before ? 4 : 1;
        else if (m->ledger.count < before && suspicion[end]) suspicion[end]--;
    }
}

qc_meeting *qc_meet(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed, qc_frame_plan plan,
                    bool tracking) {
    int32_t width = listed->ops->width;
    assert(width == passed->ops->width);
    qc_meeting *m = QC_NEW(run, qc_meeting, 1);
    m->plan = plan, m->tracking = tracking, m->search = qc_search_new(run);
    m->ledger = qc_ledger_new(run, width, plan.snap);
    m->front = qc_frame_new(&m->ledger, QC_HEAD, width), m->back = qc_frame_new(&m->ledger, QC_FOOT, width);
    m->listed = qc_script_of(run, listed), m->passed = qc_script_of(run, passed);
    m->ledger.lost = m->listed.error + m->passed.error;
    m->upto = m->passed.blocks.count, m->lossiest = -1;
    list(m->search, &m->front, (qc_reading){&m->listed, true}, plan.listed_by_blocks, plan.snap);
    m->rotations = m->ledger.count, m->ledger.slight = plan.threshold;
    /* The cut can only slide back, so a front that is to place a fault must not wait for the back. */
    while (tracking && (advance_front(m, QC_FIT_NONE) || advance_front(m, QC_FIT_MERGED))) continue;
    if (plan.passed_by_blocks) approach(m);
    return m;
}
