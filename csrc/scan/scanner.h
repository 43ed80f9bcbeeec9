/* The scanner's state. A function that answers false has given up on the statement, and `setback` says why. */
#pragma once
#include "api/scan.h"
#include "cursor.h"
#include "number.h"
#include "table.h"

enum scan_setback {
    SCAN_UNUSUAL,    /* a general reader must take it */
    SCAN_DEFER,      /* scan it again, leaving its arithmetic to Python */
    SCAN_LOOK_AHEAD, /* much is about to be expanded: first count whether the rest stays within the limit */
    SCAN_TOO_MANY
};

/* One step of an expression in postfix order. `operation` is one of these, or one of + - * / ^. */
enum { SCAN_NUMBER = 'n', SCAN_PARAMETER = 'a', SCAN_INPUT = 'i', SCAN_NEGATE = '~', SCAN_FUNCTION = 'f' };

typedef struct {
    char operation;
    int32_t index; /* of the constant or the parameter */
    scan_word text;
} scan_step;

typedef struct {
    int32_t first, size;
    bool single; /* one wire, which is repeated against the registers of a broadcast */
    bool negated;
} scan_operand;

typedef struct {
    int32_t gate, controls; /* the controls that its modifiers add */
    bool inverse;
    int32_t first_step, end_step, first_operand, end_operand;
} scan_call;

typedef struct {
    int32_t kind; /* -1 for a definition */
    int32_t qubits, parameters, angles, depth;
    int32_t first_call, end_call;
    int64_t size;
} scan_gate;

typedef struct {
    int32_t kind, first, size;
    bool scalar;
} scan_data;

/* The index of an open `for` loop. It lives on the stack of the function that runs the loop. */
typedef struct scan_index {
    scan_word name;
    int64_t value, rounds; /* `rounds` includes those of the loops around it */
    bool sized, used;
    char digits[24]; /* of the value, without its sign */
    struct scan_index *outer;
} scan_index;

struct qc_scanner {
    qc_run *run;
    qc_scan_settings settings;
    qc_scan_tally tally;
    const char *text;
    scan_cursor cursor;
    int32_t line; /* of the statement being expanded */
    enum scan_setback setback;

    scan_table gate_names, data_names;
    QC_VEC(scan_gate) gates;
    QC_VEC(scan_data) data;

    /* Definitions keep what they compile into these. Other statements give it back. */
    QC_VEC(scan_call) calls;
    QC_VEC(scan_step) steps;
    QC_VEC(scan_number) constants;
    QC_VEC(scan_operand) operands;
    scan_word defining; /* the gate whose body is being read, if any */
    scan_table formals; /* its parameters, then its qubits */
    int32_t formal_parameters;

    /* Stacks for expansion. A negated control is stored as ~wire. */
    QC_VEC(scan_number) values;
    qc_ints places, controls, sorted;
    bool deferring, counting;
    const char *looked_ahead; /* the text whose gates were last counted */
    int64_t expanded;         /* gates that came from definitions and broadcasts */
    scan_table nodes;
    scan_bytes key;

    scan_index *index; /* of the innermost open loop */

    /* 2 * bit + value, for the bits that must hold here, and for all that the enclosing conditions read. */
    qc_ints condition, tested;
    int32_t cube; /* where `condition` is in `cubes` */
    scan_table cube_places;
    bool overwritten; /* a tested bit has been measured into */

    qc_ints kinds, lines, wire_starts, wires, angle_starts, conditioned, cubes, deferred;
    QC_VEC(qc_angle) angles;
    QC_VEC(qc_literal) literals;
    scan_bytes tape;
};

static inline bool give_up(qc_scanner *s, enum scan_setback setback) {
    s->setback = setback;
    return false;
}

/* expression.c */
bool qc_scan_expression(qc_scanner *s);
/* Pushes the value of each expression. The parameters are values[parameters ...]. */
bool qc_scan_evaluate(qc_scanner *s, int32_t first_step, int32_t end_step, int32_t parameters);
/* Pushes half of values[index]. */
bool qc_scan_half(qc_scanner *s, int32_t index);

/* expand.c */
bool qc_scan_spend(qc_scanner *s, int64_t gates, int64_t wires);
bool qc_scan_emit(qc_scanner *s, int32_t kind, const int32_t *wires, int32_t count);
bool qc_scan_distinct(qc_scanner *s, const int32_t *wires, int32_t count);
int64_t qc_scan_call_size(const qc_scanner *s, const scan_call *call);
bool qc_scan_apply(qc_scanner *s, const scan_call *call);

/* operation.c. Each goes on after the statement's first word. */
bool qc_scan_call(qc_scanner *s, scan_word word, scan_call *call);
bool qc_scan_barrier(qc_scanner *s);
bool qc_scan_operation(qc_scanner *s, scan_word word, int32_t depth);

bool qc_scan_duration(qc_scanner *s);

/* block.c */
bool qc_scan_body(qc_scanner *s, int32_t depth); /* one operation, or some in braces */
bool qc_scan_box(qc_scanner *s, int32_t depth);
bool qc_scan_for(qc_scanner *s, int32_t depth);
scan_index *qc_scan_index(qc_scanner *s, scan_word name);
/* A sum of products of integers and loop indices, or -1. */
int64_t qc_scan_subscript(qc_scanner *s);

/* declaration.c. The event's kind stays QC_SCAN_END if `word` starts no declaration. */
bool qc_scan_declaration(qc_scanner *s, scan_word word, qc_scan_event *event);
