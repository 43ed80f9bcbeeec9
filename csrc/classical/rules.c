/* Getting rid of path variables. Phases are in turns, w(t) = exp(2 pi i t), and D is phase(y = 1) - phase(y = 0).
 *
 * An outcome is a path variable that a retired wire equals. Nothing is ever put in its place, so that stays true.
 */
#include "classical/image.h"

/* D on one of the random assignments. It only saves building sums that would not do. */
static qc_phase128 sampled_step(qc_image *image, int32_t y, int sample) {
    const qc_ints *terms = qc_path_terms(image, y);
    qc_ints *values = &image->bdds->samples[sample];
    qc_phase128 step = 0;
    for (int value = 1; value >= 0; value--) {
        values->at[y] = value;
        for (int32_t i = 0; i < terms->count; i++) {
            const qc_image_term *term = &image->terms.at[terms->at[i]];
            if (qc_holds(image->bdds, term->f, values)) step += value ? term->phase : -term->phase;
        }
    }
    if (!qc_variable_of(image, y)->outcome) values->at[y] = qc_random(&image->bdds->seed) & 1;
    return step;
}

static void step_bits(qc_image *image, int32_t y, DdNode **bits) {
    const qc_ints *terms = qc_path_terms(image, y);
    qc_adder adder = {.bdds = image->bdds};
    for (int32_t i = 0; i < terms->count; i++) {
        const qc_image_term *term = &image->terms.at[terms->at[i]];
        DdNode *high = qc_cofactor(image->bdds, term->f, y, true), *low = qc_cofactor(image->bdds, term->f, y, false);
        if (high == qc_not(low)) {
            qc_adder_add(&adder, 2 * term->phase, high);
            adder.constant -= term->phase;
        } else {
            qc_adder_add(&adder, term->phase, high);
            qc_adder_add(&adder, -term->phase, low);
        }
    }
    qc_adder_bits(&adder, bits);
}

/* Whether f = y xor g, where g does not depend on y. */
static bool is_linear(qc_bdds *bdds, DdNode *f, int32_t y) {
    DdNode *high = qc_cofactor(bdds, f, y, true);
    return high == qc_not(qc_cofactor(bdds, f, y, false));
}

/* The newest of the `paths` that f can be solved for, or -1. */
static int32_t solvable(qc_image *image, DdNode *f, const qc_ints *paths) {
    for (int32_t limit = INT32_MAX;;) {
        int32_t best = -1, age = -1;
        for (int32_t i = 0; i < paths->count; i++) {
            const qc_variable *v = qc_variable_of(image, paths->at[i]);
            if (!v->outcome && !v->pivot && v->age < limit && v->age > age) best = paths->at[i], age = v->age;
        }
        qc_spend(image->bdds->run, 3 * paths->count);
        if (best < 0 || is_linear(image->bdds, f, best)) return best;
        limit = age;
    }
}

static void fix_at_zero(qc_image *image, int32_t y, int32_t scale) {
    qc_path_replace(image, y, image->bdds->zero);
    qc_path_close(image, y);
    image->scale += scale;
}

/* For y that no wire shows, the sum over y is w(phase(y = 0)) (1 + w(D)). */
static void sum_out(qc_image *image, int32_t y) {
    qc_bdds *bdds = image->bdds;
    qc_phase128 first = sampled_step(image, y, 0);
    if (first % QC_QUARTER_TURN) return;
    for (int sample = 1; sample < QC_SAMPLES; sample++)
        if ((sampled_step(image, y, sample) - first) % QC_HALF_TURN) return;
    DdNode *bits[QC_PHASE_BITS];
    step_bits(image, y, bits);
    DdNode *half = bits[QC_PHASE_BITS - 1], *quarter = bits[QC_PHASE_BITS - 2];
    for (int column = 0; column < QC_PHASE_BITS - 2; column++)
        if (bits[column] != bdds->zero) return;
    if (quarter == bdds->one) { /* 1 + w(1/4 + h/2) = sqrt(2) w(1/8 - h/4) */
        fix_at_zero(image, y, 1);
        image->constant += QC_QUARTER_TURN / 2;
        qc_image_add(image, -QC_QUARTER_TURN, half, true);
    } else if (quarter != bdds->zero) {
        return;
    } else if (half == bdds->zero) { /* 1 + w(0) = 2 */
        fix_at_zero(image, y, 2);
    } else { /* 1 + w((z xor g)/2) = 2 where z = g, and 0 elsewhere */
        qc_ints paths = {0};
        qc_path_support(bdds, half, &paths);
        int32_t z = solvable(image, half, &paths);
        qc_free(bdds->run, paths.at);
        if (z < 0) return;
        fix_at_zero(image, y, 2);
        qc_path_replace(image, z, qc_cofactor(bdds, half, z, false));
        qc_path_close(image, z);
    }
    image->summed++;
}

/* Whether f depends on no input and no other path. */
static bool only_of_outcomes(qc_image *image, DdNode *f) {
    qc_bdds *bdds = image->bdds;
    if (qc_is_constant(bdds, f)) return true;
    qc_ints paths = {0};
    bool only = !qc_path_support(bdds, f, &paths);
    for (int32_t i = 0; i < paths.count; i++) only &= qc_variable_of(image, paths.at[i])->outcome;
    qc_free(bdds->run, paths.at);
    return only;
}

/* If one wire alone shows the outcome y, and D depends on outcomes alone, that wire holds |0> + w(D) |1>. A unitary on
 * the discarded wires turns that into sqrt(2) |0>. */
static void release(qc_image *image, int32_t y) {
    qc_phase128 first = sampled_step(image, y, 0);
    for (int sample = 1; sample < QC_SAMPLES; sample++)
        if (sampled_step(image, y, sample) != first) return;
    DdNode *bits[QC_PHASE_BITS];
    step_bits(image, y, bits);
    for (int column = 0; column < QC_PHASE_BITS; column++)
        if (!only_of_outcomes(image, bits[column])) return;
    fix_at_zero(image, y, 1);
    image->released++;
}

void qc_image_simplify(qc_image *image) {
    while (image->stirred.count) {
        int32_t y = QC_POP(image->stirred);
        qc_variable *v = qc_variable_of(image, y);
        v->stirred = false;
        if (v->open && !v->shown) sum_out(image, y);
        else if (v->open && v->outcome && v->shown == 1) release(image, y);
        qc_bdds_tidy(image->bdds);
    }
}

/* Wires that show y xor z but neither alone hide one of the two. Gaussian elimination finds such variables, by putting
 * y xor z in the place of y: that only reorders the sum. */
void qc_image_untangle(qc_image *image) {
    qc_bdds *bdds = image->bdds;
    qc_spend(bdds->run, 2 * bdds->width);
    for (int32_t wire = 0; wire < bdds->width; wire++) {
        const qc_image_line *line = &image->lines[wire];
        int32_t y = solvable(image, line->f, &line->paths);
        if (y < 0) continue;
        qc_variable_of(image, y)->pivot = true;
        DdNode *alone = qc_variable_of(image, y)->node, *sum = alone;
        for (int32_t i = 0; i < line->paths.count; i++) {
            const qc_variable *z = qc_variable_of(image, line->paths.at[i]);
            if (!z->pivot && !z->outcome && is_linear(bdds, line->f, line->paths.at[i]))
                sum = qc_xor(bdds, sum, z->node);
        }
        if (sum != alone) qc_path_replace(image, y, sum);
    }
    for (int32_t i = 0; i < image->paths.count; i++) qc_variable_of(image, image->paths.at[i])->pivot = false;
}

/* A wire that is a function of other retired wires is cleared by a unitary on them. One that holds y xor g becomes an
 * outcome, by putting y xor g in the place of y. */
void qc_image_retire(qc_image *image, int32_t wire) {
    qc_bdds *bdds = image->bdds;
    qc_image_line *line = &image->lines[wire];
    if (only_of_outcomes(image, line->f)) {
        image->released += line->f != bdds->zero;
        qc_image_set(image, wire, bdds->zero, false);
        return;
    }
    int32_t y = solvable(image, line->f, &line->paths);
    if (y < 0) return;
    qc_path_replace(image, y, line->f);
    qc_variable *v = qc_variable_of(image, y);
    assert(line->f == v->node);
    v->outcome = true;
    v->age = bdds->ages++;
    v->origin = (qc_open_path){wire, image->op, -1, 1};
    for (int k = 0; k < QC_SAMPLES; k++) bdds->samples[k].at[y] = 0;
}
