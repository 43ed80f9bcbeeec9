#include "frame/frame.h"

qc_frame qc_frame_new(qc_ledger *ledger, int edge, int32_t width) {
    qc_run *run = ledger->run;
    size_t size = qc_string_size(ledger->axes.words);
    qc_spend(run, 8 * (int64_t)width * size);
    qc_frame frame = {ledger,
                      edge,
                      width,
                      ledger->axes.words,
                      .rows = QC_NEW(run, uint64_t, 2 * (size_t)width * size),
                      .locals = QC_NEW(run, qc_local, width),
                      .touched = QC_NEW(run, uint64_t, size),
                      .scratch = QC_NEW(run, uint64_t, size)};
    for (int32_t wire = 0; wire < width; wire++) {
        frame.locals[wire] = (qc_local){{1, 0, 0, 1}};
        for (int z = 0; z < 2; z++) qc_row(&frame, wire, z)[z * frame.words + wire / 64] = (uint64_t)1 << wire % 64;
    }
    return frame;
}

const uint64_t *qc_pull_back(const qc_frame *frame, const int32_t *wires, int code) {
    qc_spend(frame->ledger->run, 12 + 6 * frame->words);
    memset(frame->scratch, 0, qc_string_size(frame->words) * sizeof *frame->scratch);
    for (int bit = 0; code >> bit; bit++) {
        bool ends_y = bit % 2 && code >> (bit - 1) & 1;
        if (code >> bit & 1)
            qc_string_times(frame->scratch, qc_row(frame, wires[bit / 2], bit % 2), ends_y, frame->words);
    }
    return frame->scratch;
}

/* If G anticommutes with P, then R+ G R = G (cos t - i sin t P) for R = exp(-i t P / 2). */
void qc_frame_quarter_turns(qc_frame *frame, const int32_t *wires, int code, int count) {
    if (!(count &= 3)) return;
    const uint64_t *axis = count == 2 ? NULL : qc_pull_back(frame, wires, code);
    for (int bit = 0; bit < 4; bit++) {
        if (!(code >> (bit ^ 1) & 1)) continue;
        uint64_t *row = qc_row(frame, wires[bit / 2], bit % 2);
        if (axis) qc_string_times(row, axis, 4 - count, frame->words);
        else row[2 * frame->words] ^= 2;
    }
}

void qc_frame_rotate(qc_frame *frame, const int32_t *wires, int code, qc_amount angle, int sign) {
    const uint64_t *string = qc_pull_back(frame, wires, code);
    for (int32_t i = 0; i < 2 * frame->words; i++) frame->touched[i] |= string[i];
    int spilled = qc_enter(frame->ledger, frame->edge, string, angle, sign * qc_edge_sign(frame));
    qc_frame_quarter_turns(frame, wires, code, spilled * qc_edge_sign(frame));
}

static void exchange(const qc_frame *frame, uint64_t *restrict p, uint64_t *restrict q) {
    for (size_t i = 0; i < qc_string_size(frame->words); i++) {
        uint64_t held = p[i];
        p[i] = q[i], q[i] = held;
    }
}

void qc_frame_swap(qc_frame *frame, const int32_t *wires) {
    for (int z = 0; z < 2; z++) exchange(frame, qc_row(frame, wires[0], z), qc_row(frame, wires[1], z));
}

static void apply_deed(qc_frame *frame, const qc_frame_side *side, const qc_deed *deed, const int32_t *wires,
                       int sign) {
    qc_ledger *ledger = frame->ledger;
    int32_t own = wires[deed->leg], other = wires[!deed->leg];
    switch (deed->kind) {
    case QC_DO_H: exchange(frame, qc_row(frame, own, 0), qc_row(frame, own, 1)); break;
    case QC_DO_X: qc_frame_quarter_turns(frame, &own, QC_CODE_X, 2); break;
    case QC_DO_SWAP: qc_frame_swap(frame, wires); break;
    case QC_DO_CX:
    case QC_DO_CZ: {
        bool z = deed->kind == QC_DO_CZ;
        qc_string_times(qc_row(frame, own, 0), qc_row(frame, other, z), 0, frame->words);
        qc_string_times(qc_row(frame, other, !z), qc_row(frame, own, 1), 0, frame->words);
        break;
    }
    case QC_DO_TURN:
        qc_frame_quarter_turns(frame, &own, QC_CODE_Z, sign * deed->quarter_turns);
        if (deed->radians != 0) qc_frame_rotate(frame, &own, QC_CODE_Z, (qc_amount){.radians = deed->radians}, sign);
        break;
    default:
        qc_frame_rotate(frame, &own, QC_CODE_Z,
                        qc_amount_of_form(ledger->run, &ledger->pool, side, deed->unbound.form, deed->unbound.scale),
                        sign);
    }
}

void qc_frame_apply(qc_frame *frame, qc_reading reading, const qc_scene *block) {
    const qc_deed *deeds = reading.script->deeds.at + block->first;
    qc_spend(frame->ledger->run, (int64_t)block->count * (10 + 4 * frame->words));
    for (int32_t i = 0; i < block->count; i++)
        apply_deed(frame, reading.script->side, &deeds[reading.inverted ? block->count - 1 - i : i], block->wires,
                   reading.inverted ? -1 : 1);
}
