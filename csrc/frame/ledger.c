#include "frame/ledger.h"

#include <math.h>

#include "angle.h"
#include "frame/script.h"

qc_ledger qc_ledger_new(qc_run *run, int32_t width, double snap) {
    return (qc_ledger){.run = run,
                       .axes = {.run = run, .words = width / 64 + 1},
                       .outermost = {-1, -1},
                       .listing = -1,
                       .matched = {-1, -1},
                       .snap = snap};
}

void qc_lose(qc_ledger *ledger, double low, double high) {
    assert(low <= high);
    ledger->lost += high;
    if (low > ledger->largest.low) ledger->largest.low = low, ledger->largest.high = high;
}

/* A rotation is 2 sin(|angle| / 4) from the identity. */
static void lose_angle(qc_ledger *ledger, double radians) {
    double half = fabs(radians) / 2;
    qc_lose(ledger, half * (1 - half * half / 24), half);
}

bool qc_rotations_anticommute(const qc_ledger *ledger, int32_t first, int32_t second) {
    const qc_axes *axes = &ledger->axes;
    const qc_rotation *at = ledger->rotations.at;
    qc_spend(ledger->run, 4 + 2 * axes->words);
    return qc_anticommute(qc_axis(axes, at[first].axis), qc_axis(axes, at[second].axis), axes->words);
}

static int32_t *inward_of(qc_ledger *ledger, int edge, int32_t rotation) {
    return rotation < 0 ? &ledger->outermost[edge] : &ledger->rotations.at[rotation].inward[edge];
}

void qc_unlink(qc_ledger *ledger, int32_t rotation) {
    const qc_rotation *r = &ledger->rotations.at[rotation];
    for (int edge = 0; edge < 2; edge++) *inward_of(ledger, edge, r->inward[!edge]) = r->inward[edge];
    ledger->uses.at[r->axis].present--, ledger->count--;
    assert(ledger->uses.at[r->axis].present >= 0);
}

void qc_link_inside(qc_ledger *ledger, int edge, int32_t outer, int32_t rotation) {
    qc_rotation *r = &ledger->rotations.at[rotation];
    r->inward[edge] = *inward_of(ledger, edge, outer), r->inward[!edge] = outer;
    *inward_of(ledger, edge, outer) = *inward_of(ledger, !edge, r->inward[edge]) = rotation;
    ledger->uses.at[r->axis].present++, ledger->count++;
}

/* The next rotation on the same axis, if all that stands between commutes with it or is slight. Drops the slight. */
static int32_t reach_partner(qc_ledger *ledger, int edge, int32_t rotation) {
    const qc_rotation *at = ledger->rotations.at;
    if (ledger->uses.at[at[rotation].axis].present < 2) return -1;
    int32_t partner = at[rotation].inward[edge];
    bool grazed = false;
    for (; partner >= 0 && at[partner].axis != at[rotation].axis; partner = at[partner].inward[edge]) {
        if (!qc_rotations_anticommute(ledger, rotation, partner)) continue;
        if (!qc_is_slight(ledger, at[partner].angle)) return -1;
        grazed = true;
    }
    for (int32_t r = at[rotation].inward[edge]; grazed && partner >= 0 && r != partner; r = at[r].inward[edge])
        if (qc_rotations_anticommute(ledger, rotation, r))
            lose_angle(ledger, at[r].angle.radians), qc_unlink(ledger, r);
    return partner;
}

/* Returns the rotation that now holds the angle. */
static int32_t merge(qc_ledger *ledger, int edge, int32_t rotation) {
    int32_t partner = reach_partner(ledger, edge, rotation);
    if (partner < 0) return rotation;
    qc_rotation *kept = &ledger->rotations.at[partner];
    kept->angle = qc_amount_sum(ledger->run, &ledger->pool, kept->angle, ledger->rotations.at[rotation].angle, 1);
    ledger->lost += QC_ROUNDOFF * fabs(kept->angle.radians);
    if (ledger->listing >= 0) ledger->uses.at[kept->axis].merged = true;
    else if (kept->block >= 0) ledger->matched[edge] = kept->block;
    qc_unlink(ledger, rotation);
    return partner;
}

static bool vanishes(qc_ledger *ledger, int32_t rotation) {
    qc_amount angle = ledger->rotations.at[rotation].angle;
    if (angle.count || fabs(angle.radians) > ledger->snap) return false;
    lose_angle(ledger, angle.radians), qc_unlink(ledger, rotation);
    return true;
}

void qc_sink_rotation(qc_ledger *ledger, int edge, int32_t rotation) {
    vanishes(ledger, merge(ledger, edge, rotation));
}

int qc_enter(qc_ledger *ledger, int edge, const uint64_t *string, qc_amount angle, int sign) {
    int own_sign = qc_string_sign(string, ledger->axes.words);
    int32_t axis = qc_number_axis(&ledger->axes, string), fresh = ledger->rotations.count;
    while (ledger->uses.count <= axis) QC_PUSH(ledger->run, ledger->uses, (qc_axis_use){0});
    angle = qc_amount_sum(ledger->run, &ledger->pool, (qc_amount){0}, angle, sign * own_sign);
    QC_PUSH(ledger->run, ledger->rotations, (qc_rotation){.angle = angle, .axis = axis, .block = ledger->listing});
    qc_link_inside(ledger, edge, -1, fresh);
    qc_spend(ledger->run, 60);

    /* All that lies outside the holder commutes with it, so its quarter turns can leave by this edge. */
    int32_t holder = merge(ledger, edge, fresh);
    if (holder != fresh) ledger->rotations.count--;
    int quarter_turns = qc_take_quarter_turns(&ledger->rotations.at[holder].angle.radians, &ledger->lost);
    if (!vanishes(ledger, holder) && holder == fresh && ledger->listing < 0) qc_pass_by_sectors(ledger, edge);
    return own_sign * quarter_turns & 3;
}
