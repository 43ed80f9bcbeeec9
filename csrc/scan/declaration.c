/* The statements that name things. Each ends in an event, since the builder has the last word on it. */
#include "scanner.h"

static const int64_t LARGEST_SIZE = (int64_t)1 << 60;

static bool take_name(qc_scanner *s, scan_word *name) { return (*name = take_word(&s->cursor)).length; }

/* `[5]`, or -1 in `size` if there are no brackets. */
static bool take_size(qc_scanner *s, int64_t *size) {
    *size = -1;
    return !take(&s->cursor, '[') || ((*size = take_integer(&s->cursor)) >= 0 && take(&s->cursor, ']'));
}

static bool take_version(qc_scanner *s, scan_word *number) {
    peek(&s->cursor);
    *number = (scan_word){s->cursor.at, strspn(s->cursor.at, "0123456789.")};
    s->cursor.at += number->length;
    return number->length;
}

static bool take_string(qc_scanner *s, scan_word *text) {
    if (!take(&s->cursor, '"')) return false;
    *text = (scan_word){s->cursor.at, strcspn(s->cursor.at, "\"\n")};
    s->cursor.at += text->length;
    return *s->cursor.at == '"' && take(&s->cursor, '"');
}

static bool take_formals(qc_scanner *s) {
    do {
        scan_word name;
        if (!take_name(s, &name) || table_get(&s->formals, name.at, name.length) >= 0) return false;
        qc_table_put(s->run, &s->formals, name.at, name.length, s->formals.count);
    } while (take(&s->cursor, ','));
    return true;
}

static bool take_head(qc_scanner *s, scan_word *name, qc_scan_event *event) {
    scan_cursor *cursor = &s->cursor;
    qc_table_clear(s->run, &s->formals);
    if (!take_name(s, name)) return false;
    if (take(cursor, '(') && !take(cursor, ')') && !(take_formals(s) && take(cursor, ')'))) return false;
    event->parameters = s->formal_parameters = s->formals.count;
    if (peek(cursor) != '{' && !take_formals(s)) return false;
    event->qubits = s->formals.count - event->parameters;
    return true;
}

static bool take_body_call(qc_scanner *s, scan_word word, scan_gate *gate) {
    scan_call call;
    if (!word.length || !qc_scan_call(s, word, &call)) return false;
    s->places.count = 0;
    for (int32_t k = call.first_operand; k < call.end_operand; k++) QC_PUSH(s->run, s->places, s->operands.at[k].first);
    if (!qc_scan_distinct(s, s->places.at, s->places.count)) return false;
    QC_PUSH(s->run, s->calls, call);
    gate->size += qc_scan_call_size(s, &call);
    if (gate->size > LARGEST_SIZE) gate->size = LARGEST_SIZE;
    if (s->gates.at[call.gate].depth >= gate->depth) gate->depth = s->gates.at[call.gate].depth + 1;
    return true;
}

static bool take_definition(qc_scanner *s, scan_word *name, qc_scan_event *event) {
    if (!take_head(s, name, event) || !take(&s->cursor, '{')) return false;
    scan_gate gate = {-1, event->qubits, event->parameters, 0, .depth = 1, .first_call = s->calls.count};
    s->defining = *name;
    while (!take(&s->cursor, '}')) {
        scan_word word = take_word(&s->cursor);
        qc_spend(s->run, 40);
        if (spells(word, "barrier") ? !qc_scan_barrier(s) : !take_body_call(s, word, &gate)) return false;
    }
    gate.end_call = s->calls.count;
    gate.size += !gate.size;
    event->gate = s->gates.count, event->size = gate.size, event->depth = gate.depth;
    QC_PUSH(s->run, s->gates, gate);
    return true;
}

bool qc_scan_declaration(qc_scanner *s, scan_word word, qc_scan_event *event) {
    bool modern = s->settings.version == 3, read;
    scan_word name = {s->text, 0};
    if (spells(word, "gate")) {
        event->kind = QC_SCAN_DEFINITION;
        read = take_definition(s, &name, event);
    } else if (spells(word, "qreg") || spells(word, "creg")) {
        event->kind = *word.at == 'q' ? QC_SCAN_QUBITS : QC_SCAN_BITS;
        read = take_name(s, &name) && take_size(s, &event->size) && (modern || event->size >= 0);
    } else if (modern && (spells(word, "qubit") || spells(word, "bit"))) {
        event->kind = *word.at == 'q' ? QC_SCAN_QUBITS : QC_SCAN_BITS;
        read = take_size(s, &event->size) && take_name(s, &name);
    } else if (modern && spells(word, "input")) {
        event->kind = QC_SCAN_INPUT;
        read = take_keyword(&s->cursor, "float") && take_size(s, &event->size) && take_name(s, &name);
    } else if (spells(word, "opaque")) {
        event->kind = QC_SCAN_OPAQUE;
        read = take_head(s, &name, event);
    } else if (spells(word, "include")) {
        event->kind = QC_SCAN_INCLUDE;
        read = take_string(s, &name);
    } else if (spells(word, "OPENQASM")) {
        event->kind = QC_SCAN_VERSION;
        read = take_version(s, &name);
    } else {
        return false;
    }
    event->name_start = name.at - s->text, event->name_end = event->name_start + name.length;
    return read && (event->kind == QC_SCAN_DEFINITION || take(&s->cursor, ';'));
}
