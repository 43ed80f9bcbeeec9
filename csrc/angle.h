/* The one way from an op's angle to floating point, with a bound on all that is lost. docs/bound.md derives it. */
#pragma once
#include <math.h>
#include <stdlib.h>

#include "api/ops.h"

#define QC_ROUNDOFF 0x1p-53

/* Modulo a whole turn, the true angle is within `error` of `radians`, whose size is below 16. */
typedef struct {
    double radians, error;
} qc_bounded_angle;

/* The multiple of pi in angle * sixteenths / 16. It is reduced exactly to (-2, 2), and then rounded up to 3 times. */
static inline double qc_half_turns(const qc_angle *angle, int32_t sixteenths) {
    if (angle->denominator == 1) return (double)(angle->numerator % 32 * sixteenths % 32) / 16;
    __int128 denominator = (__int128)16 * angle->denominator;
    return (double)((__int128)angle->numerator * sixteenths % (2 * denominator)) / (double)denominator;
}

/* angle * sixteenths / 16, without its linear form. */
static inline qc_bounded_angle qc_scaled_angle(const qc_angle *angle, int32_t sixteenths) {
    double weight = sixteenths / 16.0, of_pi = M_PI * qc_half_turns(angle, sixteenths), rest = angle->radians * weight;
    double roundings = 5 * fabs(of_pi);
    if (__builtin_popcount(abs(sixteenths)) > 1) roundings += fabs(rest);
    if (fabs(rest) > 8) rest = atan2(sin(rest), cos(rest)), roundings += 8;
    if (of_pi != 0 && rest != 0) roundings += fabs(of_pi + rest);
    if (!isfinite(rest)) return (qc_bounded_angle){0, INFINITY};
    return (qc_bounded_angle){of_pi + rest, roundings * QC_ROUNDOFF + (sixteenths ? angle->error * fabs(weight) : 0)};
}

/* The angle of a QC_PHASE op, without its linear form. The gate with this angle is within `error` of the op. */
static inline qc_bounded_angle qc_op_angle(const qc_ops *ops, const qc_op *op) {
    return qc_scaled_angle(&ops->angles[op->angle], 4 * op->quarters);
}

/* Whether the angle is exactly pi * numerator / denominator. */
static inline int qc_angle_is_rational(const qc_angle *angle) {
    return angle->radians == 0 && angle->error == 0 && angle->form < 0;
}
