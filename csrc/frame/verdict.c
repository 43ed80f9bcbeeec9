/* Bounds once the ends have met. The difference is then conjugate to T = K'+ K R, by the rotations that the back took.
 * An observable is X or Z on an output that is compared whole, or Z on one that is read as a bit. */
#include "frame/carry.h"
#include "frame/meeting.h"

enum { MOST_CARRIED = 400, MOST_FAILURES = 8 }; /* rotations to carry through, and observables that may get lost */
static const double GENEROUS = 1.001;           /* covers the rounding of the sums, and products of two errors */

typedef struct {
    const qc_frame *front, *back;
    const int32_t *outputs;
    bool same_rows, whole;
    bool blind;      /* some observable feels a rotation that the back took, so X and Z must match everywhere */
    uint64_t *clean; /* the wires that start in 0, or NULL for none */
    uint64_t *own, *image, *check;
    qc_carried sum;
} closing;

static bool observed(const closing *c, int32_t wire, bool z) {
    return c->outputs[wire] != QC_OUTPUT_NOTHING && (z || c->outputs[wire] != QC_OUTPUT_BIT);
}

/* Whether X or Z on a wire anticommutes with a string. */
static bool feels(const closing *c, int32_t wire, bool z, const uint64_t *string) {
    return qc_string_bit(string + (z ? 0 : c->front->words), wire);
}

static void set_single(const closing *c, uint64_t *string, int32_t wire, bool z) {
    memset(string, 0, qc_string_size(c->front->words) * sizeof *string);
    string[z * c->front->words + wire / 64] = (uint64_t)1 << wire % 64;
}

/* own = Q, and image = K+ K' Q K'+ K: Q is a product of the back's rows, and its image the same of the front's. */
static void find_image(closing *c, int32_t wire, bool z) {
    int32_t words = c->front->words;
    size_t bytes = qc_string_size(words) * sizeof *c->own;
    qc_run *run = c->front->ledger->run;
    qc_spend(run, 20 + 4 * words + (c->same_rows ? 0 : 6 * (int64_t)c->front->width));
    set_single(c, c->own, wire, z), memcpy(c->image, c->own, bytes);
    if (c->same_rows) return;
    memset(c->image, 0, bytes), memset(c->check, 0, bytes);
    for (int32_t row = 0; row < 2 * c->front->width; row++) {
        if (!feels(c, wire, z, qc_row(c->back, row / 2, !(row % 2)))) continue;
        qc_spend(run, 10 + 4 * words);
        qc_string_times(c->check, qc_row(c->back, row / 2, row % 2), 0, words);
        qc_string_times(c->image, qc_row(c->front, row / 2, row % 2), 0, words);
    }
    assert(!memcmp(c->check, c->own, bytes - sizeof *c->own));
    c->image[2 * words] = (c->image[2 * words] - c->check[2 * words]) & 3;
}

/* The gap to the nearest of the Paulis that some order of the shuffled wires would compare it with. */
static double least_gap(closing *c, int32_t wire, bool z) {
    const qc_axes *axes = &c->front->ledger->axes;
    double least = qc_gap_at_least(&c->sum, qc_find_axis(axes, c->own));
    for (int32_t other = 0; c->outputs[wire] == QC_OUTPUT_SHUFFLED && least > 0 && other < c->front->width; other++) {
        if (c->outputs[other] != QC_OUTPUT_SHUFFLED) continue;
        set_single(c, c->check, other, z);
        least = fmin(least, qc_gap_at_least(&c->sum, qc_find_axis(axes, c->check)));
    }
    return fmax(least, 0);
}

/* Half the angles of the rotations that some observable feels. Without them, R commutes with every observable. */
static double felt_angles(const closing *c) {
    const qc_ledger *ledger = c->front->ledger;
    double total = 0;
    for (int32_t r = ledger->outermost[QC_HEAD]; r >= 0; r = ledger->rotations.at[r].inward[QC_HEAD]) {
        const qc_rotation *rotation = &ledger->rotations.at[r];
        bool felt = c->blind || c->whole;
        qc_spend(ledger->run, felt ? 5 : 4 * (int64_t)c->front->width);
        for (int32_t i = 0; !felt && i < 2 * c->front->width; i++)
            felt = observed(c, i / 2, i % 2) && feels(c, i / 2, i % 2, qc_axis(&ledger->axes, rotation->axis));
        if (felt) total += rotation->angle.count ? INFINITY : fabs(rotation->angle.radians) / 2;
    }
    return total;
}

/* The gap on the inputs that are allowed, if the observable and the back's rotations keep to those inputs. */
static double clean_gap(closing *c, int32_t wire, bool z) {
    bool on_clean = qc_string_bit(c->clean, wire);
    uint64_t leaves = on_clean && !z;
    for (int32_t i = 0; i < c->front->words; i++) leaves |= c->back->touched[i] & c->clean[i];
    if (leaves) return 0;
    qc_restrict(&c->sum, c->clean);
    if (on_clean) memset(c->own, 0, qc_string_size(c->front->words) * sizeof *c->own);
    return qc_gap_at_least(&c->sum, qc_find_axis(&c->front->ledger->axes, c->own));
}

static closing begin(const qc_meeting *m, const int32_t *outputs, const int32_t *clean, int32_t clean_count) {
    qc_ledger *ledger = m->front.ledger;
    size_t size = qc_string_size(m->front.words);
    closing c = {&m->front, &m->back, outputs, .whole = true, .sum = {ledger}};
    c.own = QC_NEW(ledger->run, uint64_t, 3 * size), c.image = c.own + size, c.check = c.image + size;
    if (clean_count) c.clean = QC_NEW(ledger->run, uint64_t, size);
    for (int32_t i = 0; i < clean_count; i++) c.clean[clean[i] / 64] |= (uint64_t)1 << clean[i] % 64;
    c.same_rows = !memcmp(m->front.rows, m->back.rows, 2 * size * m->front.width * sizeof *c.own);
    for (int32_t wire = 0; wire < m->front.width; wire++) {
        c.whole &= observed(&c, wire, false);
        for (int z = 0; z < 2; z++) c.blind |= observed(&c, wire, z) && feels(&c, wire, z, m->back.touched);
    }
    return c;
}

/* Whether every order of the shuffled wires commutes with the rotations that the back took. */
static bool shuffles_commute(const closing *c) {
    for (int32_t i = 0; i < 2 * c->front->width; i++)
        if (c->outputs[i / 2] == QC_OUTPUT_SHUFFLED && feels(c, i / 2, i % 2, c->back->touched)) return false;
    return true;
}

/* A spectrum within an arc t <= pi gives gaps of 2 sin(t / 2) at most, and the distance 2 sin(t / 4). */
static double distance_for_gap(const closing *c, double gap) {
    return (c->whole && !c->clean ? 2 * sin(asin(fmin(gap / 2, 1)) / 2) : gap / 2) * (1 - 1e-12);
}

/* The bounds for T itself. */
static void weigh_rest(closing *c, qc_frame_bounds *bounds) {
    double gap = 0, gap_in_any_order = 0, twirled = 0;
    bool fixed = true;
    int failures = c->front->ledger->count > MOST_CARRIED ? MOST_FAILURES : 0;
    for (int32_t i = 0; i < 2 * c->front->width && (fixed || failures < MOST_FAILURES); i++) {
        int32_t wire = i / 2;
        bool z = i % 2;
        if (!observed(c, wire, z) && !c->blind) continue;
        find_image(c, wire, z);
        fixed &= !memcmp(c->own, c->image, qc_string_size(c->front->words) * sizeof *c->own);
        if (failures == MOST_FAILURES) continue;
        if (!qc_carry(&c->sum, c->image)) {
            failures++;
            continue;
        }
        int32_t own = qc_find_axis(&c->front->ledger->axes, c->own);
        twirled += qc_gap_at_most(&c->sum, own);
        if (!c->whole && (!observed(c, wire, z) || feels(c, wire, z, c->back->touched))) continue;
        gap = fmax(gap, c->clean ? clean_gap(c, wire, z) : qc_gap_at_least(&c->sum, own));
        if (!c->clean) gap_in_any_order = fmax(gap_in_any_order, least_gap(c, wire, z));
    }
    bounds->low = distance_for_gap(c, gap);
    bounds->low_in_any_order = shuffles_commute(c) ? distance_for_gap(c, gap_in_any_order) : 0;
    bounds->high = fmin(failures ? INFINITY : twirled, fixed ? felt_angles(c) : INFINITY);
}

static void enter_the_rest(qc_meeting *m) {
    for (; m->from < m->upto; m->from++)
        qc_force_block(&m->front, (qc_reading){&m->passed, false}, &m->passed.blocks.at[m->from]);
    for (int32_t wire = 0; m->plan.passed_by_blocks && wire < m->front.width; wire++)
        qc_join_wire(&m->front, &m->back, wire), qc_flush_wire(&m->front, wire);
}

static void conclude(closing c, qc_frame_bounds *bounds) {
    const qc_ledger *ledger = c.front->ledger;
    weigh_rest(&c, bounds);
    double lost = GENEROUS * ledger->lost, high = GENEROUS * bounds->high + lost;
    bounds->low = fmax(bounds->low - lost, 0), bounds->high = fmin(high, 2);
    bounds->low_in_any_order = fmax(bounds->low_in_any_order - lost, 0);
    if (!c.whole || c.clean) return;
    /* With all else thrown away, the largest loss is the whole difference. Any two orders are more than 1 apart. */
    bounds->low = fmax(bounds->low, ledger->largest.low - (high - ledger->largest.high));
    bounds->low_in_any_order = fmax(bounds->low_in_any_order, fmin(bounds->low, 1 - high));
}

qc_frame_bounds qc_frame_compare(qc_run *run, const qc_frame_side *listed, const qc_frame_side *passed,
                                 qc_frame_plan plan, const int32_t *outputs, const int32_t *clean,
                                 int32_t clean_count) {
    QC_ENTER(run, (qc_frame_bounds){0});
    qc_meeting *m = qc_meet(run, listed, passed, plan, false);
    qc_frame_bounds bounds = {0, 2, .rotations = m->rotations, .blocks = m->passed.blocks.count};
    bounds.blocks_left = plan.passed_by_blocks ? m->upto - m->from : 0;
    if (bounds.blocks_left <= QC_MOST_FORCED)
        enter_the_rest(m), conclude(begin(m, outputs, clean, clean_count), &bounds);
    bounds.rotations_left = m->ledger.count;
    assert(bounds.low <= bounds.high);
    return bounds;
}
