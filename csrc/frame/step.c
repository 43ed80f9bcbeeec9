#include "frame/step.h"

static const qc_local NO_GATE = {{1, 0, 0, 1}};

static double undo_twists(qc_small *m, const qc_twists *twists) {
    for (int i = 0; i < twists->count; i++) qc_small_undo(m, twists->at[i].code, twists->at[i].radians);
    return twists->count * QC_UNDO_ROUNDING;
}

static void enter_twist(qc_frame *frame, const int32_t *wires, qc_twist twist) {
    qc_frame_rotate(frame, wires, twist.code, (qc_amount){.radians = twist.radians}, 1);
}

/* Bounds on how far the exact matrix that m stands for is from the exact product of the factors. */
static qc_apart loss_of(qc_run *run, const qc_small *m, const qc_local *factors, double rounding) {
    qc_small product = qc_small_of(&factors[0], m->legs == 2 ? &factors[1] : NULL);
    qc_apart apart = qc_small_distance(run, m, &product, true);
    return (qc_apart){apart.low - rounding - QC_SPLIT_ROUNDING, apart.high + rounding + QC_SPLIT_ROUNDING};
}

static void lose(qc_frame *frame, qc_apart loss) { qc_lose(frame->ledger, loss.low, loss.high); }

static void set_local(qc_frame *frame, int32_t wire, const qc_small *m, double rounding) {
    qc_small_factor(m, &frame->locals[wire]);
    lose(frame, loss_of(frame->ledger->run, m, &frame->locals[wire], rounding));
}

/* Up to single-wire gates after it, a two-wire Clifford is a quarter turn about one of nine codes or none, and perhaps
 * a swap. It takes the first leg's Paulis back to one code on one leg, and two that share their part on the other. */
static void name_clifford(unsigned codes, qc_passage *passage) {
    passage->swapped = !(codes & 0xe);
    int own = passage->swapped ? 12 : 3, alone = 0, shared = 0;
    for (int code = 1; code < QC_CODES; code++)
        if (codes >> code & 1) *(code & ~own ? &shared : &alone) = code;
    passage->joint = shared ? alone | (shared & ~own) : 0;
}

static bool pass_pair(qc_search *search, qc_frame *frame, qc_reading reading, const qc_scene *block, int fitting,
                      double threshold, qc_passage *passage) {
    const int32_t *wires = block->wires;
    qc_small m = qc_small_of(&frame->locals[wires[0]], &frame->locals[wires[1]]);
    double rounding = qc_small_apply(&m, reading, block);
    unsigned codes = qc_search_twists(search, frame, wires, &m, fitting, threshold, &passage->twists);
    if (!codes) return false;
    name_clifford(codes, passage);
    rounding += undo_twists(&m, &passage->twists);
    if (passage->joint) qc_small_undo(&m, passage->joint, M_PI_2), rounding += QC_UNDO_ROUNDING;
    if (passage->swapped) qc_small_undo_swap(&m);
    qc_local factors[2];
    qc_small_factor(&m, factors);
    qc_apart loss = loss_of(frame->ledger->run, &m, factors, rounding);
    if (!(loss.low <= 2 * threshold)) return false;

    lose(frame, loss);
    for (int i = 0; i < passage->twists.count; i++) enter_twist(frame, wires, passage->twists.at[i]);
    if (passage->joint) qc_frame_quarter_turns(frame, wires, passage->joint, 1);
    if (passage->swapped) qc_frame_swap(frame, wires);
    for (int leg = 0; leg < 2; leg++) frame->locals[wires[leg]] = factors[leg];
    return true;
}

/* exp(-i t Z / 2) L - L exp(-i t P / 2) = -i sin(t / 2) (Z L - L P), so one norm bounds the loss for every t. */
static bool pass_unbound(qc_search *search, qc_frame *frame, qc_reading reading, const qc_scene *block, int fitting,
                         double threshold, qc_twists *twists) {
    qc_ledger *ledger = frame->ledger;
    const qc_deed *deed = &reading.script->deeds.at[block->first];
    int32_t wire = block->wires[0];
    qc_small m = qc_small_of(&frame->locals[wire], NULL);
    unsigned codes = qc_search_twists(search, frame, &wire, &m, fitting, threshold, twists);
    if (!codes) return false;
    set_local(frame, wire, &m, undo_twists(&m, twists));
    for (int i = 0; i < twists->count; i++) enter_twist(frame, &wire, twists->at[i]);

    int code = __builtin_ctz(codes);
    double image[QC_CODES];
    m = qc_small_of(&frame->locals[wire], NULL);
    qc_small_image(&m, QC_CODE_Z, image);
    int sign = image[code] < 0 ? -1 : 1;
    qc_small right = qc_small_times_code(&m, code);
    for (int i = 0; i < 4; i++) m.at[i] *= i < 2 ? sign : -sign;
    qc_lose(ledger, 0, qc_small_distance(ledger->run, &m, &right, false).high + QC_SPLIT_ROUNDING);
    qc_amount angle =
        qc_amount_of_form(ledger->run, &ledger->pool, reading.script->side, deed->unbound.form, deed->unbound.scale);
    qc_frame_rotate(frame, &wire, code, angle, reading.inverted ? -sign : sign);
    return true;
}

bool qc_pass_block(qc_search *search, qc_frame *frame, qc_reading reading, const qc_scene *block, int fitting,
                   double threshold, qc_passage *passage) {
    qc_spend(frame->ledger->run, 600 * block->legs * block->legs + 25 * (int64_t)block->count);
    passage->twists.count = passage->joint = passage->swapped = 0;
    if (block->legs == 2) return pass_pair(search, frame, reading, block, fitting, threshold, passage);
    if (reading.script->deeds.at[block->first].kind == QC_DO_UNBOUND)
        return pass_unbound(search, frame, reading, block, fitting, threshold, &passage->twists);
    qc_small m = qc_small_of(&frame->locals[block->wires[0]], NULL);
    set_local(frame, block->wires[0], &m, qc_small_apply(&m, reading, block));
    return true;
}

/* The quarter turn whose undoing brings m nearest to a phase, with no code if none brings it nearer. */
static qc_twist best_quarter_turn(const qc_small *m) {
    qc_twist best = {0, 0};
    double most = qc_norm2(m->at[0] + m->at[3]) + 1e-6;
    for (int i = 0; i < 6; i++) {
        qc_twist twist = {1 + i / 2, i % 2 ? M_PI_2 : -M_PI_2};
        qc_small rest = *m;
        qc_small_undo(&rest, twist.code, twist.radians);
        if (qc_norm2(rest.at[0] + rest.at[3]) > most) best = twist, most = qc_norm2(rest.at[0] + rest.at[3]);
    }
    return best;
}

/* Near the identity, m = Rz(c) Ry(b) Rx(a) is well conditioned. */
static qc_twists euler_twists(const qc_small *m) {
    double x[QC_CODES], y[QC_CODES], z[QC_CODES];
    qc_small_image(m, QC_CODE_X, x), qc_small_image(m, QC_CODE_Y, y), qc_small_image(m, QC_CODE_Z, z);
    return (qc_twists){3,
                       {{QC_CODE_X, atan2(z[QC_CODE_Y], z[QC_CODE_Z])},
                        {QC_CODE_Y, atan2(-z[QC_CODE_X], hypot(z[QC_CODE_Y], z[QC_CODE_Z]))},
                        {QC_CODE_Z, atan2(y[QC_CODE_X], x[QC_CODE_X])}}};
}

void qc_flush_wire(qc_frame *frame, int32_t wire) {
    qc_small m = qc_small_of(&frame->locals[wire], NULL);
    qc_twists twists;
    double rounding = 0;
    qc_spend(frame->ledger->run, 2000);
    for (bool more = frame->ledger->listing < 0; more;) {
        int32_t before = frame->ledger->count;
        qc_near_rotations(frame, &wire, 1, &twists);
        rounding += undo_twists(&m, &twists);
        for (int i = 0; i < twists.count; i++) enter_twist(frame, &wire, twists.at[i]);
        more = twists.count == QC_MOST_NEAR && frame->ledger->count < before;
    }
    for (qc_twist twist; (twist = best_quarter_turn(&m)).code; rounding += QC_UNDO_ROUNDING) {
        qc_small_undo(&m, twist.code, twist.radians);
        qc_frame_quarter_turns(frame, &wire, twist.code, twist.radians > 0 ? 1 : -1);
    }
    twists = euler_twists(&m);
    rounding += undo_twists(&m, &twists);
    for (int i = 0; i < twists.count; i++) enter_twist(frame, &wire, twists.at[i]);
    lose(frame, loss_of(frame->ledger->run, &m, &NO_GATE, rounding));
    frame->locals[wire] = NO_GATE;
}

void qc_force_block(qc_frame *frame, qc_reading reading, const qc_scene *block) {
    for (int leg = 0; leg < block->legs; leg++)
        if (memcmp(&frame->locals[block->wires[leg]], &NO_GATE, sizeof NO_GATE))
            qc_flush_wire(frame, block->wires[leg]);
    qc_frame_apply(frame, reading, block);
}

qc_small qc_joined_locals(const qc_frame *front, const qc_frame *back, int32_t wire) {
    qc_small m = {.legs = 1};
    qc_adjoint_times(front->ledger->run, m.at, back->locals[wire].at, front->locals[wire].at, 1);
    return m;
}

void qc_join_wire(qc_frame *front, qc_frame *back, int32_t wire) {
    qc_small m = qc_joined_locals(front, back, wire);
    set_local(front, wire, &m, 2 * QC_UNDO_ROUNDING);
    back->locals[wire] = NO_GATE;
}
