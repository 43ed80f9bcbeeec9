#include "frame/carry.h"

#include <math.h>

#include "angle.h"

enum { MOST_COMPONENTS = 1024 }; /* all the Paulis on five wires */
static const double NEGLIGIBLE = 1e-14;

static int32_t place_of(qc_carried *sum, const uint64_t *string) {
    qc_run *run = sum->ledger->run;
    int32_t axis = qc_number_axis(&sum->ledger->axes, string);
    while (sum->places.count <= axis) QC_PUSH(run, sum->places, 0);
    if (!sum->places.at[axis]) {
        QC_PUSH(run, sum->components, (qc_component){axis, 0});
        sum->places.at[axis] = sum->components.count;
    }
    return sum->places.at[axis] - 1;
}

static void prune(qc_carried *sum, double negligible) {
    int32_t kept = 0;
    for (int32_t i = 0; i < sum->components.count; i++) {
        qc_component component = sum->components.at[i];
        bool stays = fabs(component.weight) > negligible;
        if (stays) QC_APPEND(sum->components.at, kept, component);
        else sum->error += fabs(component.weight);
        sum->places.at[component.axis] = stays ? kept : 0;
    }
    sum->components.count = kept;
}

/* If G anticommutes with P, then R+ G R = cos t G + sin t G' and R+ G' R = cos t G' - sin t G, for G' = -i G P. */
static bool turn(qc_carried *sum, const qc_rotation *rotation) {
    const qc_axes *axes = &sum->ledger->axes;
    double c = cos(rotation->angle.radians), s = sin(rotation->angle.radians);
    qc_spend(sum->ledger->run, 30 + (int64_t)sum->components.count * (8 + 2 * axes->words));
    for (int32_t i = 0, count = sum->components.count; i < count; i++) {
        const uint64_t *own = qc_axis(axes, sum->components.at[i].axis), *about = qc_axis(axes, rotation->axis);
        if (!qc_anticommute(own, about, axes->words)) continue;
        if (rotation->angle.count) return false;
        memcpy(sum->scratch, own, qc_string_size(axes->words) * sizeof *own);
        qc_string_times(sum->scratch, about, 3, axes->words);
        int32_t j = place_of(sum, sum->scratch);
        if (j < i) continue; /* that pair has had its turn */
        double signed_s = qc_string_sign(sum->scratch, axes->words) * s;
        double *first = &sum->components.at[i].weight, *second = &sum->components.at[j].weight, old = *first;
        sum->error += 8 * QC_ROUNDOFF * (fabs(*first) + fabs(*second));
        *first = c * old - signed_s * *second, *second = c * *second + signed_s * old;
    }
    prune(sum, NEGLIGIBLE);
    return sum->components.count <= MOST_COMPONENTS;
}

bool qc_carry(qc_carried *sum, const uint64_t *string) {
    qc_ledger *ledger = sum->ledger;
    if (!sum->scratch) sum->scratch = QC_NEW(ledger->run, uint64_t, qc_string_size(ledger->axes.words));
    prune(sum, INFINITY);
    sum->error = 0;
    int32_t only = place_of(sum, string);
    sum->components.at[only].weight = qc_string_sign(string, ledger->axes.words);
    for (int32_t r = ledger->outermost[QC_HEAD]; r >= 0; r = ledger->rotations.at[r].inward[QC_HEAD])
        if (!turn(sum, &ledger->rotations.at[r])) return false;
    return true;
}

void qc_restrict(qc_carried *sum, const uint64_t *mask) {
    int32_t words = sum->ledger->axes.words;
    for (int32_t i = 0, count = sum->components.count; i < count; i++) {
        qc_component component = sum->components.at[i];
        uint64_t flips = 0;
        memcpy(sum->scratch, qc_axis(&sum->ledger->axes, component.axis), qc_string_size(words) * sizeof *mask);
        for (int32_t w = 0; w < words; w++) flips |= sum->scratch[w] & mask[w], sum->scratch[words + w] &= ~mask[w];
        sum->components.at[i].weight = 0;
        if (flips) continue;
        int32_t place = place_of(sum, sum->scratch);
        sum->components.at[place].weight += component.weight;
        sum->error += QC_ROUNDOFF * fabs(sum->components.at[place].weight);
    }
}

static double gap_norm(const qc_carried *sum, int32_t axis, bool squared) {
    double total = axis >= 0 && axis < sum->places.count && sum->places.at[axis] ? 0 : 1;
    for (int32_t i = 0; i < sum->components.count; i++) {
        double gap = fabs(sum->components.at[i].weight - (sum->components.at[i].axis == axis));
        total += squared ? gap * gap : gap;
    }
    return squared ? sqrt(total) : total;
}

/* The operator norm of a sum of Paulis lies between the 2-norm and the 1-norm of its weights. */
double qc_gap_at_least(const qc_carried *sum, int32_t axis) {
    return gap_norm(sum, axis, true) * (1 - 1e-12) - sum->error;
}
double qc_gap_at_most(const qc_carried *sum, int32_t axis) {
    return gap_norm(sum, axis, false) * (1 + 1e-12) + sum->error;
}
