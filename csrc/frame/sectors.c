/* Two rotations can commute with two others although none does alone. A rotation about P under a control S is one
 * about P and one about P S, by angles that cancel where S = -1. It commutes with one that acts only there. */
#include <math.h>

#include "angle.h"
#include "frame/ledger.h"

/* How far one rotation's angle is from sign times another's: infinite unless their forms are the same. */
static double mismatch(qc_ledger *ledger, int32_t first, int32_t second, int sign) {
    const qc_rotation *at = ledger->rotations.at;
    qc_amount gap = qc_amount_sum(ledger->run, &ledger->pool, at[first].angle, at[second].angle, -sign);
    return gap.count ? INFINITY : fabs(gap.radians);
}

/* The only two rotations between `own` and the next on its axis that anticommute with it, if they commute. */
static bool find_obstacles(const qc_ledger *ledger, int edge, int32_t own, int32_t *obstacles) {
    const qc_rotation *at = ledger->rotations.at;
    int count = 0;
    if (ledger->uses.at[at[own].axis].present < 2) return false;
    for (int32_t r = at[own].inward[edge]; at[r].axis != at[own].axis; r = at[r].inward[edge]) {
        if (!qc_rotations_anticommute(ledger, own, r)) continue;
        if (count == 2) return false;
        QC_APPEND(obstacles, count, r);
    }
    return count == 2 && !qc_rotations_anticommute(ledger, obstacles[0], obstacles[1]);
}

/* With P the own axis and Q, Q' those of the obstacles: the rotation outside them about P' = sign P Q Q', or -1. */
static int32_t find_mate(const qc_ledger *ledger, int edge, int32_t own, const int32_t *obstacles, int *sign) {
    const qc_rotation *at = ledger->rotations.at;
    const qc_axes *axes = &ledger->axes;
    uint64_t *product = QC_NEW(ledger->run, uint64_t, qc_string_size(axes->words));
    for (int i = 0; i < 3; i++)
        qc_string_times(product, qc_axis(axes, at[i ? obstacles[i - 1] : own].axis), 0, axes->words);
    int32_t axis = qc_find_axis(axes, product);
    *sign = qc_string_sign(product, axes->words);
    qc_free(ledger->run, product);
    for (int32_t r = at[own].inward[edge]; r != obstacles[0]; r = at[r].inward[edge])
        if (at[r].axis == axis) return r;
    return -1;
}

/* Whether all up to the second obstacle commutes with S = Q Q', and all between the obstacles with Q. */
static bool sectors_hold(const qc_ledger *ledger, int edge, int32_t own, const int32_t *obstacles) {
    bool between = false;
    for (int32_t r = own; r != obstacles[1]; r = ledger->rotations.at[r].inward[edge]) {
        bool odd = qc_rotations_anticommute(ledger, r, obstacles[0]);
        if (odd != qc_rotations_anticommute(ledger, r, obstacles[1]) || (odd && between)) return false;
        between |= r == obstacles[0];
    }
    return true;
}

/* Where S = e, the outer pair turns about P by a + sign e a', and the obstacles about Q by b + e b'.
 * With a' = f a and b' = -sign f b, one of the two is 0 for each e. */
void qc_pass_by_sectors(qc_ledger *ledger, int edge) {
    int32_t own = ledger->outermost[edge], obstacles[2];
    int sign;
    if (!find_obstacles(ledger, edge, own, obstacles)) return;
    int32_t mate = find_mate(ledger, edge, own, obstacles, &sign);
    if (mate < 0 || !sectors_hold(ledger, edge, own, obstacles)) return;
    for (int f = -1; f <= 1; f += 2) {
        double gap = mismatch(ledger, own, mate, f) + mismatch(ledger, obstacles[0], obstacles[1], -sign * f);
        if (gap > ledger->snap) continue;
        ledger->lost += gap; /* half to make the angles equal, and half to restore them */
        const int32_t moved[] = {own, mate};
        for (int i = 0; i < 2; i++) qc_unlink(ledger, moved[i]), qc_link_inside(ledger, edge, obstacles[1], moved[i]);
        /* Innermost first, since sinking only removes what lies further in. */
        const int32_t loosened[] = {own, mate, obstacles[1], obstacles[0]};
        for (int i = 0; i < 4; i++) qc_sink_rotation(ledger, edge, loosened[i]);
        return;
    }
}
