/* From radians to multiples of pi, with every gap counted.
 *
 * A term with radians is always a function of the wires at some gate of the circuits, because no rule expands it.
 * So changing its angle by g gives the exact sum of a circuit with one more phase gate, which is within g.
 */
#include <float.h>
#include <math.h>

#include "sop/sum.h"

static const long double PI = 3.14159265358979323846264338327950288L;

/* The nearest multiple of pi / denominator, and a bound on how far it is. */
static long double nearest(long double angle, int64_t denominator, double *gap) {
    long double steps = rintl(angle / PI * denominator);
    *gap = fabsl(angle - steps * PI / denominator) + 8 * LDBL_EPSILON * (fabsl(angle) + 8);
    return steps;
}

static qc_sum *snap(const qc_sum *sum, int64_t denominator, double within) {
    qc_ring *ring = sum->ring;
    qc_sum *out = qc_sum_like(sum);
    __int128 period = 2 * (__int128)denominator;
    for (int32_t v = 0; v < sum->places.count; v++) qc_add_variable(out, sum->places.at[v]);
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const qc_term *term = &sum->terms.at[i];
        qc_phase phase = term->phase;
        if (phase.rest && !qc_is_symbolic(ring, phase.rest) && ring->modulus % period == 0) {
            long double angle = 2 * PI * ((long double)phase.turn / (long double)ring->modulus) +
                                ldexpl((long double)qc_radians(ring, phase.rest), -QC_RADIAN_BITS);
            double gap;
            __int128 steps = (__int128)nearest(angle, denominator, &gap) % period;
            if (gap <= within) {
                phase = (qc_phase){(qc_turn)((steps + period) % period) * (ring->modulus / period), 0};
                out->gap += gap;
            }
            qc_spend(ring->run, 150);
        }
        qc_add_term(out, phase, term->parity, qc_variables(sum, term), term->size, NULL);
    }
    return out;
}

qc_sum *qc_sum_snap(qc_run *run, const qc_sum *sum, int64_t denominator, double within) {
    QC_ENTER(run, NULL);
    return snap(sum, denominator, within);
}

static double snap_angle(qc_angle *angle) {
    if (angle->radians == 0 || fabs(angle->radians) > 0x1p16 || angle->numerator) return 0;
    double gap, size = fmax(1, fabs(angle->radians));
    int64_t steps = (int64_t)nearest(angle->radians, QC_SNAP_DENOMINATOR, &gap);
    if (gap > angle->slack + 0x1p-49 * size) return 0;
    gap += angle->error;
    int64_t common = (int64_t)qc_turn_gcd(steps < 0 ? -steps : steps, QC_SNAP_DENOMINATOR);
    *angle = (qc_angle){steps / common, QC_SNAP_DENOMINATOR / common, 0, 0, angle->form, 0};
    return gap;
}

static double snap_ops(qc_run *run, qc_ops *ops) {
    double total = 0, *gaps = QC_NEW(run, double, ops->angle_count);
    for (int32_t i = 0; i < ops->angle_count; i++) gaps[i] = snap_angle(&ops->angles[i]);
    for (int32_t i = 0; i < ops->count; i++) total += gaps[ops->ops[i].angle] * fabs((double)ops->ops[i].quarters) / 4;
    qc_free(run, gaps);
    return total * (1 + 0x1p-20);
}

double qc_ops_snap(qc_run *run, qc_ops *ops) {
    QC_ENTER(run, 0);
    return snap_ops(run, ops);
}
