/* The rational cases of qcheck/read/value.py. An operation answers false when Python must do it instead. */
#pragma once
#include <stdbool.h>

#include "api/ops.h"

enum { SCAN_LITERALS = 4 };

typedef struct {
    __int128 top, bottom; /* bottom > 0 */
} scan_ratio;

/* The value is pi * `pi` + `real`. */
typedef struct {
    scan_ratio pi, real; /* `real` is reduced only when it is used */
    double nearest;      /* the double nearest to `real`, if `written` */
    bool written;        /* `real` is a number from the text, perhaps negated */
    bool plain;          /* `real` is a decimal from the text times a power of two */
    bool wide;           /* `real` does not fit: only `nearest` is known */
    int32_t literal_count;
    qc_literal literals[SCAN_LITERALS]; /* each slack has the sign of its effect */
    int32_t node;                       /* when the arithmetic is deferred, the only field in use */
} scan_number;

void qc_number_whole(scan_number *number, int pi, int real);
/* Returns the end of the unsigned number at `text`, or NULL if it is very long or not a finite double. */
const char *qc_number_parse(scan_number *number, const char *text, int32_t digits, bool *integer);
void qc_number_negate(scan_number *a);
/* a = a OPERATOR b. It may change b. */
bool qc_number_combine(scan_number *a, char operator, scan_number * b);
/* Also leaves the literals as the circuit lists them. */
bool qc_number_angle(scan_number *number, qc_angle *angle);
