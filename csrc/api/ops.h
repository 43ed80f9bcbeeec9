/* Circuits as flat arrays. qcheck/circuit/ holds the Python side of each type. */
#pragma once
#include "api/run.h"

/* pi * numerator / denominator + radians + (the circuit's linear form number `form`, unless it is -1). */
typedef struct {
    int64_t numerator, denominator; /* in lowest terms, denominator > 0, both below 2^62 in size */
    double radians;
    float slack; /* how far rounding its decimals may have moved it: a hint for guesses, and part of no proof */
    int32_t form;
    double error; /* the true angle is within this: every bound must count it, as qc_op_angle in angle.h does */
} qc_angle;

/* Above this, the gap between doubles is too near the tolerance for a decimal to mean the nearest one. */
#define QC_COARSE 1048576

/* A decimal counts as rounded from this many places. With fewer digits than this, only if its source is found. */
#define QC_ROUNDED_PLACES 4
#define QC_ROUNDED_DIGITS 5

/* A decimal that was written in a circuit's angle number `angle`. */
typedef struct {
    double size;
    double slack;           /* how far half a unit in its last place moves the angle, or 0 if it has too few places */
    int16_t places, digits; /* after the point, and significant */
    int32_t angle;
} qc_literal;

/* The kinds QC_X, QC_H, QC_PHASE and QC_SWAP are described in qcheck/circuit/record.py, and build.py defines them. */
typedef struct {
    int32_t kind, arity, first; /* its wires are wires[first .. first + arity) */
    int32_t angle, quarters;
    int32_t origin; /* the index of the circuit's gate that it came from, or -1 */
} qc_op;

typedef struct {
    int32_t width, count, wire_count, angle_count;
    qc_op *ops;
    int32_t *wires;
    qc_angle *angles; /* angles[0] is pi */
} qc_ops;

typedef struct {
    int32_t count;
    int32_t *kinds, *wire_starts, *wires, *angle_starts;
} qc_gates;

/* One op of a gate's definition. `parameter` counts from 1, and 0 is pi. */
typedef struct {
    int32_t kind, arity, wires[2], parameter, quarters, frame;
} qc_step;

typedef struct {
    int32_t targets, first, count;
} qc_template;

/* Expands gates to ops on wire_map[wire]. With out->ops NULL it only counts ops and wires. */
void qc_lower(const qc_gates *gates, const qc_template *templates, const qc_step *steps, const int32_t *wire_map,
              qc_ops *out);

/* For each wire, the last gate on it that is of neither of the two kinds. Other entries stay as they are. */
void qc_last_gates(const qc_gates *gates, int32_t measure, int32_t idle, int32_t *last);

/* Lists gates from `start` towards `stop`, in either direction, that touch a marked wire. Returns their number. */
int32_t qc_gates_on(const qc_gates *gates, int32_t measure, const uint8_t *marked, int32_t start, int32_t stop,
                    int32_t *found, int32_t room);

typedef struct {
    int32_t angle_count, literal_count;
    const qc_angle *angles;
    const qc_literal *literals;
} qc_numbers;

typedef struct {
    double distance;
    int32_t decimals;
} qc_allowance;

/* What the rounded decimals of one circuit earn against another, and how many earn anything. `gates` has `own`. */
qc_allowance qc_rounding(qc_run *run, const qc_gates *gates, const qc_template *templates, const qc_step *steps,
                         const qc_numbers *own, const qc_numbers *other, int strict_phase);

/* Whether every angle in use is a rational multiple of pi. */
int qc_ops_rational(const qc_ops *ops);
