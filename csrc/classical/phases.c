#include "classical/phases.h"

#include <float.h>
#include <math.h>

static const long double TURN = 6.28318530717958647692528676655900577L;
enum { SIGNIFICANT_BITS = 20, FINEST_GUESS = 38, FINEST_ROUNDED = 7 };

/* numerator / (8 denominator) turns, rounded towards 0 so that opposite angles cancel. */
static qc_phase128 of_fraction(int64_t numerator, int64_t denominator, double *gap) {
    qc_phase128 divisor = (qc_phase128)8 * denominator, rest = (numerator < 0 ? -numerator : numerator) % divisor;
    qc_phase128 quotient = 0;
    for (int part = 0; part < 4; part++) {
        quotient = quotient << 32 | (rest << 32) / divisor;
        rest = (rest << 32) % divisor;
    }
    if (rest) *gap += 0x1p-120;
    return numerator < 0 ? -quotient : quotient;
}

static long double rounded(long double turns, int places) { return ldexpl(rintl(ldexpl(turns, places)), -places); }

/* The short binary fraction that a decimal most likely stood for. A wrong guess costs its gap, and nothing else. */
static long double guess(long double turns, double slack) {
    int exponent;
    frexpl(turns, &exponent);
    long double near = rounded(turns, SIGNIFICANT_BITS - exponent);
    if (fabsl(near - turns) <= 0x1p-49L * fabsl(turns)) return near;
    near = rounded(turns, FINEST_GUESS);
    if (fabsl(near - turns) <= 0x1p-50L) return near;
    near = rounded(turns, FINEST_ROUNDED);
    return near != 0 && fabsl(near - turns) * TURN <= slack ? near : turns;
}

static qc_phase128 of_radians(const qc_angle *angle, double *gap) {
    long double turns = fabsl(angle->radians) / TURN, near = guess(turns, angle->slack);
    *gap += (double)(TURN * (fabsl(near - turns) + 4 * LDBL_EPSILON * turns)) + 0x1p-120;
    qc_phase128 quarter = (qc_phase128)ldexpl(fmodl(near / 4, 1), QC_PHASE_BITS);
    return angle->radians < 0 ? -quarter : quarter;
}

/* Moving a gate's angle by g moves the circuit by g, and by g / 2 up to a global phase. */
static qc_dyadic *dyadic(qc_run *run, const qc_ops *ops, bool strict_phase, double *gap) {
    qc_spend(run, 150 * (int64_t)ops->angle_count + 3 * (int64_t)ops->count);
    qc_dyadic *out = QC_NEW(run, qc_dyadic, 1);
    *out = (qc_dyadic){*ops, QC_NEW(run, qc_phase128, ops->angle_count)};
    double *gaps = QC_NEW(run, double, ops->angle_count), total = 0;
    for (int32_t i = 0; i < ops->angle_count; i++) {
        const qc_angle *angle = &ops->angles[i];
        gaps[i] = angle->form >= 0 || !isfinite(angle->radians) ? INFINITY : angle->error;
        out->quarters[i] = of_fraction(angle->numerator, angle->denominator, &gaps[i]);
        if (angle->radians != 0 && isfinite(angle->radians)) out->quarters[i] += of_radians(angle, &gaps[i]);
    }
    for (const qc_op *op = ops->ops; op < ops->ops + ops->count; op++)
        if (op->kind == QC_PHASE && op->quarters && (op->arity || strict_phase))
            total += gaps[op->angle] * fabs((double)op->quarters) / (strict_phase ? 4 : 8);
    qc_free(run, gaps);
    *gap = total * (1 + 0x1p-20);
    return out;
}

qc_dyadic *qc_dyadic_new(qc_run *run, const qc_ops *ops, int strict_phase, double *gap) {
    QC_ENTER(run, NULL);
    return dyadic(run, ops, strict_phase, gap);
}

/* Carry-save addition: three summands of a column become one there and one in the next. */
static void add_bit(qc_adder *adder, int column, DdNode *f) {
    qc_bdds *bdds = adder->bdds;
    for (; column < QC_PHASE_BITS && f != bdds->zero; column++) {
        DdNode **waiting = adder->columns[column];
        if (!waiting[1]) {
            waiting[waiting[0] != NULL] = f;
            return;
        }
        DdNode *odd = qc_xor(bdds, waiting[0], waiting[1]);
        DdNode *carry = column + 1 < QC_PHASE_BITS ? qc_ite(bdds, odd, f, waiting[0]) : bdds->zero;
        waiting[0] = qc_xor(bdds, odd, f);
        waiting[1] = NULL;
        f = carry;
    }
}

static int ones(qc_phase128 x) { return __builtin_popcountll(x) + __builtin_popcountll(x >> 64); }

void qc_adder_add(qc_adder *adder, qc_phase128 phase, DdNode *condition) {
    if (condition == adder->bdds->one || (condition != adder->bdds->zero && ones(-phase) < ones(phase))) {
        adder->constant += phase; /* c f = c - c (not f) */
        phase = -phase, condition = qc_not(condition);
    }
    for (; phase; phase &= phase - 1) add_bit(adder, ones((phase & -phase) - 1), condition);
}

void qc_adder_bits(qc_adder *adder, DdNode **bits) {
    qc_bdds *bdds = adder->bdds;
    qc_spend(bdds->run, 400);
    for (int column = 0; column < QC_PHASE_BITS; column++) {
        DdNode **waiting = adder->columns[column];
        if (adder->constant >> column & 1) add_bit(adder, column, bdds->one);
        if (waiting[1] && column + 1 < QC_PHASE_BITS) add_bit(adder, column + 1, qc_and(bdds, waiting[0], waiting[1]));
        bits[column] = waiting[1] ? qc_xor(bdds, waiting[0], waiting[1]) : waiting[0] ? waiting[0] : bdds->zero;
    }
}
