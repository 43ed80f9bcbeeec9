#include "sop/phase.h"

#include <math.h>
#include <stdlib.h>

static const uint64_t PRIME = ((uint64_t)1 << 61) - 1;
static const qc_turn LARGEST_MODULUS = (qc_turn)1 << 120;
static const qc_turn PER_DENOMINATOR = 8 << QC_HALVINGS; /* two for a turn, four for quarters, and room to halve */
enum { MOST_SHIFT = 24, SPARE_BITS = 6 };

qc_turn qc_turn_gcd(qc_turn a, qc_turn b) {
    while (b) {
        qc_turn rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* A divisor that would make the modulus too large is left out, and its angles become radians. */
static void admit(qc_ring *ring, qc_turn divisor) {
    qc_turn missing = divisor / qc_turn_gcd(ring->modulus, divisor);
    if (missing > 1 && missing <= LARGEST_MODULUS / ring->modulus) ring->modulus *= missing;
}

static void admit_denominators(qc_ring *ring, const qc_ops *ops) {
    for (int32_t i = 0; i < ops->count; i++) {
        int64_t denominator = ops->angles[ops->ops[i].angle].denominator;
        if (denominator > 1) admit(ring, PER_DENOMINATOR * denominator);
        qc_spend(ring->run, denominator > 1 ? 20 : 2);
    }
}

static qc_ring *ring_new(qc_run *run, const qc_ops *a, const qc_ops *b, const qc_forms *forms, int tags) {
    qc_ring *ring = QC_NEW(run, qc_ring, 1);
    *ring = (qc_ring){.run = run, .modulus = PER_DENOMINATOR, .forms = *forms};
    ring->weights = QC_NEW(run, __int128, forms->symbol_count);
    QC_PUSH(run, ring->rests, (qc_rest){0});
    if (!qc_ops_rational(a) || !qc_ops_rational(b)) admit(ring, (qc_turn)2 * QC_SNAP_DENOMINATOR << QC_FINEST);
    if (tags) admit(ring, 2 << QC_MOST_TAGS);
    admit_denominators(ring, a);
    admit_denominators(ring, b);
    ring->quarter = ring->modulus / 4;
    return ring;
}

qc_ring *qc_ring_new(qc_run *run, const qc_ops *a, const qc_ops *b, const qc_forms *forms, int tags) {
    QC_ENTER(run, NULL);
    return ring_new(run, a, b, forms, tags);
}

static int32_t keep(qc_ring *ring, qc_rest rest) {
    if (!rest.symbolic && !rest.radians) return 0;
    QC_PUSH(ring->run, ring->rests, rest);
    qc_spend(ring->run, 20);
    return ring->rests.count - 1;
}

static uint64_t hash_of(const qc_ring *ring, int32_t rest) {
    return rest < 0 ? (PRIME - ring->rests.at[-rest].hash) % PRIME : ring->rests.at[rest].hash;
}

int32_t qc_rest_of_form(qc_ring *ring, int32_t form, int32_t quarters) {
    const qc_forms *forms = &ring->forms;
    __int128 hash = 0;
    for (int32_t i = forms->starts[form]; i < forms->starts[form + 1]; i++)
        hash = (hash + (__int128)(qc_mix(forms->symbols[i] + 1) % PRIME) * forms->weights[i]) % PRIME;
    hash = (hash * quarters % PRIME + PRIME) % PRIME;
    return keep(ring, (qc_rest){.hash = hash, .symbolic = quarters != 0, .form = form, .quarters = quarters});
}

/* A number that outgrows its 128 bits ends the attempt, as a limit does. */
static __int128 checked_sum(qc_ring *ring, __int128 a, __int128 b) {
    __int128 sum = a + b, bound = (__int128)1 << 125;
    if (sum > bound || sum < -bound) qc_abort(ring->run, QC_OUT_OF_MEMORY);
    return sum;
}

void qc_rest_collect(qc_ring *ring, int32_t rest) {
    const qc_forms *forms = &ring->forms;
    for (int32_t i = 0; i < ring->collected.count; i++) ring->weights[ring->collected.at[i]] = 0;
    ring->collected.count = 0;
    qc_ints stack = {0}; /* pairs of a rest and its factor */
    QC_PUSH(ring->run, stack, rest);
    QC_PUSH(ring->run, stack, 1 << MOST_SHIFT);
    while (stack.count) {
        int32_t factor = QC_POP(stack), index = QC_POP(stack);
        const qc_rest *node = &ring->rests.at[abs(index)];
        qc_spend(ring->run, 20);
        if (!node->symbolic) continue;
        if (index < 0) factor = -factor;
        if (node->quarters) {
            for (int32_t i = forms->starts[node->form]; i < forms->starts[node->form + 1]; i++) {
                __int128 *weight = &ring->weights[forms->symbols[i]];
                *weight = checked_sum(ring, *weight, (__int128)forms->weights[i] * factor * node->quarters);
                QC_PUSH(ring->run, ring->collected, forms->symbols[i]);
            }
            continue;
        }
        if (factor % (1 << node->shift)) qc_abort(ring->run, QC_OUT_OF_MEMORY);
        for (int i = 0; i < 2; i++) {
            QC_PUSH(ring->run, stack, i ? node->left : node->right);
            QC_PUSH(ring->run, stack, factor / (1 << node->shift));
        }
    }
    qc_free(ring->run, stack.at);
}

int32_t qc_rest_add(qc_ring *ring, int32_t a, int32_t b) {
    if (a == -b) return 0;
    qc_rest sum = {.radians = checked_sum(ring, qc_radians(ring, a), qc_radians(ring, b)),
                   .hash = (hash_of(ring, a) + hash_of(ring, b)) % PRIME,
                   .symbolic = qc_is_symbolic(ring, a) || qc_is_symbolic(ring, b),
                   .left = a,
                   .right = b};
    int32_t index = keep(ring, sum);
    if (!sum.symbolic || sum.hash) return index;
    qc_rest_collect(ring, index);
    for (int32_t i = 0; i < ring->collected.count; i++)
        if (ring->weights[ring->collected.at[i]]) return index;
    ring->rests.count--;
    return keep(ring, (qc_rest){.radians = sum.radians});
}

bool qc_phase_halve(qc_ring *ring, qc_phase *phase, int shift) {
    __int128 radians = qc_radians(ring, phase->rest);
    if ((phase->turn | (qc_turn)radians) & ((1 << shift) - 1)) return false;
    phase->turn >>= shift;
    if (!phase->rest) return true;
    qc_rest half = {.radians = radians / (1 << shift),
                    .hash = ((qc_turn)hash_of(ring, phase->rest) << (61 - shift)) % PRIME,
                    .symbolic = qc_is_symbolic(ring, phase->rest),
                    .left = phase->rest,
                    .shift = shift};
    phase->rest = keep(ring, half);
    return true;
}

/* radians * quarters / 4 in fixed point, with spare low bits so that it can be halved. */
static int32_t rest_of_radians(qc_ring *ring, double radians, int32_t quarters, double *gap) {
    double weight = fabs((double)quarters) / 4;
    if (!isfinite(radians)) qc_abort(ring->run, QC_OUT_OF_MEMORY);
    if (fabs(radians) * weight > 0x1p16) {
        radians = 4 * atan2(sin(radians / 4), cos(radians / 4));
        *gap += 0x1p-44 * weight;
    }
    double scaled = ldexp(radians, QC_RADIAN_BITS - SPARE_BITS - 2), whole = rint(scaled);
    if (whole != scaled) *gap += ldexp(weight, SPARE_BITS + 2 - QC_RADIAN_BITS);
    return keep(ring, (qc_rest){.radians = (__int128)whole * quarters * (1 << SPARE_BITS)});
}

qc_phase qc_phase_of(qc_ring *ring, const qc_angle *angle, int32_t quarters, const int32_t *forms, double *gap) {
    qc_phase phase = {0, 0};
    __int128 period = 8 * (__int128)angle->denominator;
    __int128 steps = (__int128)angle->numerator * quarters % period;
    if (ring->modulus % period == 0) {
        phase.turn = (qc_turn)(steps < 0 ? steps + period : steps) * (ring->modulus / period);
    } else if (steps) {
        double radians = 2 * M_PI * ((double)steps / (double)period);
        *gap += 0x1p-48 * fabs(radians);
        phase.rest = rest_of_radians(ring, radians, 4, gap);
    }
    if (quarters) *gap += angle->error * fabs((double)quarters) / 4;
    if (angle->radians != 0)
        phase = qc_phase_add(ring, phase, (qc_phase){0, rest_of_radians(ring, angle->radians, quarters, gap)});
    if (angle->form >= 0)
        phase = qc_phase_add(ring, phase, (qc_phase){0, qc_rest_of_form(ring, forms[angle->form], quarters)});
    return phase;
}
