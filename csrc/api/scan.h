/* The fast reader of the OpenQASM that compilers write, in either version.
 *
 * It expands gates, measurements, resets, boxes, simple conditions and short loops itself. It stops at each
 * declaration, for the builder to check and record, and at each statement that is unusual or wrong, for a general
 * reader. It words no error.
 */
#pragma once
#include "api/ops.h"

enum qc_scan_kind {
    QC_SCAN_END,
    QC_SCAN_FULL,      /* the output is worth taking */
    QC_SCAN_STATEMENT, /* a statement for a general reader. `depth` is how deeply it nests. */
    QC_SCAN_TOO_MANY,  /* the statement would pass the limit on gates or wires */
    QC_SCAN_VERSION,
    QC_SCAN_INCLUDE,
    QC_SCAN_QUBITS, /* `size` is -1 if none is written */
    QC_SCAN_BITS,
    QC_SCAN_INPUT,
    QC_SCAN_DEFINITION, /* `size` counts its gates, expanded. It has no name until qc_scan_name_gate. */
    QC_SCAN_OPAQUE
};

/* Scanning starts at `end` and `end_line`, so one of these also holds the place in a text. */
typedef struct {
    int32_t kind, start, end, line, end_line, name_start, name_end;
    int32_t gate, parameters, qubits, depth;
    int64_t size;
} qc_scan_event;

typedef struct {
    int32_t version, nesting, digits, qubits, rounds;
    int32_t x, id, measure, reset; /* kinds of gate */
} qc_scan_settings;

/* What the scanner and the builder both keep count of. */
typedef struct {
    int64_t gates_left, wires_left;
    int32_t gates, wires, angles; /* how many the circuit had before this output */
    int32_t pinned;               /* unless 0, the line that every gate carries */
    int32_t physical;             /* the number of physical qubits, or -1 if qubits are declared */
    int32_t division_line;        /* where integers were first divided with a remainder */
} qc_scan_tally;

enum qc_scan_output {
    QC_SCAN_KINDS, /* these seven continue the arrays of a Circuit */
    QC_SCAN_LINES,
    QC_SCAN_WIRE_STARTS,
    QC_SCAN_WIRES,
    QC_SCAN_ANGLE_STARTS,
    QC_SCAN_ANGLES,
    QC_SCAN_LITERALS,
    QC_SCAN_CONDITIONED, /* (gate, place in CUBES) */
    QC_SCAN_CUBES,       /* a length, then that many of 2 * bit + value */
    QC_SCAN_DEFERRED,    /* (angle, node): angles left blank for exact arithmetic in Python */
    QC_SCAN_TAPE,        /* new nodes, one a line: "LINE OPERATION OPERAND..." */
    QC_SCAN_OUTPUTS
};

typedef struct {
    const char *at;
    size_t bytes;
} qc_scan_span;

enum qc_scan_data { QC_DATA_QUBITS, QC_DATA_BITS, QC_DATA_INPUT };

typedef struct qc_scanner qc_scanner;

/* `names` are separated by spaces. Each has a row of kind, controls, targets, parameters, and angles in `rows`. */
qc_scanner *qc_scan_new(qc_run *run, const qc_scan_settings *settings, const char *names, const int32_t *rows);
/* Library gates are numbered by their rows. With gate -1, statements that use the name go to a general reader. */
int qc_scan_name_gate(qc_run *run, qc_scanner *scanner, const char *name, int32_t gate);
int qc_scan_name_data(qc_run *run, qc_scanner *scanner, const char *name, int kind, int32_t first, int32_t size,
                      int scalar);

/* Scans up to the next event. `text` ends with its only NUL. The outputs are valid until the next call. */
int qc_scan(qc_run *run, qc_scanner *scanner, const char *text, qc_scan_event *event, qc_scan_tally *tally,
            qc_scan_span *outputs);

/* The offset of the first token at or after `start`. */
int32_t qc_scan_first_token(const char *text, int32_t start);
/* Finds the next comment that has a line to itself and holds `i` or `o` and then only numbers. 0 if there is none. */
int qc_scan_layout_comment(const char *text, qc_scan_event *event);
