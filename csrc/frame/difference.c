#include "frame/difference.h"

enum { MOST_WEIGHED = 500 };

static int count_touching(const qc_frame *front, int32_t wire) {
    const qc_ledger *ledger = front->ledger;
    int touching = 0;
    int32_t r = ledger->outermost[QC_HEAD];
    for (int weighed = 0; r >= 0 && weighed < MOST_WEIGHED; weighed++, r = ledger->rotations.at[r].inward[QC_HEAD]) {
        const uint64_t *axis = qc_axis(&ledger->axes, ledger->rotations.at[r].axis);
        qc_spend(ledger->run, 8 + 4 * front->words);
        if (qc_is_slight(ledger, ledger->rotations.at[r].angle)) continue;
        touching += qc_anticommute(axis, qc_row(front, wire, 0), front->words) ||
                    qc_anticommute(axis, qc_row(front, wire, 1), front->words);
    }
    return touching;
}

/* 1 or -1 if the front's code is that times the back's, and otherwise 0. */
static int compare_codes(const qc_meeting *m, const int32_t *wires, int of_front, int of_back) {
    const uint64_t *front = qc_pull_back(&m->front, wires, of_front), *back = qc_pull_back(&m->back, wires, of_back);
    int32_t phase = 2 * m->front.words;
    return memcmp(front, back, phase * sizeof *front) ? 0 : front[phase] == back[phase] ? 1 : -1;
}

/* Multiplies in the rotations that lie on the wires, and counts those that are not slight. */
static int absorb_near(const qc_meeting *m, const int32_t *wires, qc_small *gate) {
    qc_twists near;
    int count = 0;
    qc_near_rotations(&m->front, wires, gate->legs, &near);
    qc_spend(m->ledger.run, 400 + 100 * near.count);
    for (int i = 0; i < near.count; i++) {
        qc_small_undo(gate, near.at[i].code, near.at[i].radians);
        count += fabs(near.at[i].radians) > m->ledger.slight;
    }
    return count;
}

bool qc_wire_differs(const qc_meeting *m, int32_t wire) {
    qc_small gate = qc_joined_locals(&m->front, &m->back, wire);
    int absorbed = absorb_near(m, &wire, &gate);
    for (int own = QC_CODE_X; own <= QC_CODE_Z; own++) {
        double image[QC_CODES];
        qc_small_image(&gate, own, image);
        int code = 1;
        for (int other = 2; other < 4; other++) code = fabs(image[other]) > fabs(image[code]) ? other : code;
        if (hypot(image[code % 3 + 1], image[(code + 1) % 3 + 1]) > m->plan.threshold) return true;
        if (compare_codes(m, &wire, code, own) * image[code] <= 0) return true;
    }
    return count_touching(&m->front, wire) > absorbed;
}

static qc_small locals_on(const qc_frame *frame, const int32_t *wires, int legs) {
    return qc_small_of(&frame->locals[wires[0]], legs == 2 ? &frame->locals[wires[1]] : NULL);
}

/* The gate is L (K R K+) C L'+ for C = K K'+. Summing P E (C+ P C) over all P gives tr(E C+) C, for any E. */
bool qc_difference_on(const qc_meeting *m, const int32_t *wires, int legs, qc_small *gate) {
    int codes = 1 << 2 * legs, images[QC_CODES], signs[QC_CODES] = {0};
    for (int p = 0; p < codes; p++) {
        for (int q = 0; q < codes && !signs[p]; q++) images[p] = q, signs[p] = compare_codes(m, wires, p, q);
        if (!signs[p]) return false;
    }
    qc_small start = locals_on(&m->front, wires, legs), back = locals_on(&m->back, wires, legs), sum, adjoint;
    absorb_near(m, wires, &start);
    double length = 0;
    for (int e = 0; e < codes && length < 1; e++) {
        qc_spend(m->ledger.run, 150 * codes);
        sum = (qc_small){.legs = legs};
        for (int p = 0; p < codes; p++) {
            qc_small term = qc_small_times_code(&start, p);
            term = qc_small_times_code(&term, e), term = qc_small_times_code(&term, images[p]);
            for (int i = 0; i < codes; i++) sum.at[i] += signs[p] * term.at[i];
        }
        length = qc_length(sum.at, codes) / sqrt(1 << legs);
    }
    for (int i = 0; i < codes; i++) sum.at[i] /= length;
    sum = qc_small_adjoint(&sum), adjoint = qc_small_adjoint(&back), gate->legs = legs;
    qc_adjoint_times(m->ledger.run, gate->at, sum.at, adjoint.at, legs);
    return true;
}

bool qc_leaves_leg_alone(const qc_small *gate, int leg, double slack) {
    int column = 1 << leg, row = 4 << leg;
    for (int i = 0; i < 16; i++) {
        bool crosses = !(i & column) != !(i & row);
        if (qc_norm2(gate->at[i] - (crosses ? 0 : gate->at[i ^ column ^ row])) > slack * slack) return false;
    }
    return true;
}

bool qc_is_controlled(const qc_small *gate, double slack) {
    bool diagonal = true, idle[2] = {true, true};
    for (int i = 0; i < 16; i++) {
        if (i % 5) diagonal &= qc_norm2(gate->at[i]) <= slack * slack;
        for (int leg = 0; leg < 2; leg++)
            if (!(i >> leg & 1)) idle[leg] &= qc_norm2(gate->at[i] - (i % 5 ? 0 : gate->at[0])) <= slack * slack;
    }
    return diagonal || idle[0] || idle[1];
}

bool qc_has_axes(const qc_small *gate, double slack) {
    for (int leg = 0; leg < 2; leg++) {
        double moved[3][3], image[QC_CODES], determinant = 0;
        for (int i = 0; i < 3; i++) {
            qc_small_image(gate, (i + 1) << 2 * leg, image);
            for (int j = 0; j < 3; j++) moved[i][j] = image[(j + 1) << 2 * leg] - (i == j);
        }
        for (int j = 0; j < 3; j++)
            determinant += moved[0][j] * (moved[1][(j + 1) % 3] * moved[2][(j + 2) % 3] -
                                          moved[1][(j + 2) % 3] * moved[2][(j + 1) % 3]);
        if (fabs(determinant) > slack) return false;
    }
    return true;
}
