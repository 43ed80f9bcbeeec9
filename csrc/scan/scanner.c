/* The entry points, and the loop over statements. A statement that is given up leaves no trace. */
#include "scanner.h"

enum { FULL_AT = 1 << 14, ROW = 5 };

typedef struct {
    scan_cursor cursor;
    qc_scan_tally tally;
    int32_t calls, steps, constants, operands, gates, wires, angles, literals, conditioned, deferred;
} mark;

static mark remember(const qc_scanner *s) {
    return (mark){s->cursor,          s->tally,          s->calls.count,       s->steps.count,
                  s->constants.count, s->operands.count, s->kinds.count,       s->wires.count,
                  s->angles.count,    s->literals.count, s->conditioned.count, s->deferred.count};
}

static void restore(qc_scanner *s, const mark *m) {
    s->cursor = m->cursor, s->tally = m->tally;
    s->calls.count = m->calls, s->steps.count = m->steps;
    s->constants.count = m->constants, s->operands.count = m->operands;
    s->kinds.count = s->lines.count = s->wire_starts.count = s->angle_starts.count = m->gates;
    s->wires.count = m->wires, s->angles.count = m->angles, s->literals.count = m->literals;
    s->conditioned.count = m->conditioned, s->deferred.count = m->deferred;
}

static bool statement(qc_scanner *s, qc_scan_event *event) {
    s->setback = SCAN_UNUSUAL;
    s->defining.length = s->condition.count = s->tested.count = 0;
    s->overwritten = false, s->index = NULL;
    event->kind = QC_SCAN_END;
    if (take(&s->cursor, ';')) return true;
    scan_word word = take_word(&s->cursor);
    if (!s->counting && qc_scan_declaration(s, word, event)) return true;
    return event->kind == QC_SCAN_END && qc_scan_operation(s, word, 0);
}

/* Counts the gates of the operations that it knows in the rest of the text. False if they pass the limit. */
static bool look_ahead(qc_scanner *s, qc_scan_event *event) {
    mark start = remember(s);
    s->counting = true;
    s->looked_ahead = s->text;
    while (peek(&s->cursor)) {
        mark before = remember(s);
        if (statement(s, event)) continue;
        if (s->setback == SCAN_TOO_MANY) return false;
        restore(s, &before);
        qc_cursor_statement(&s->cursor);
    }
    s->counting = false;
    restore(s, &start);
    return true;
}

static int next_event(qc_scanner *s, qc_scan_event *event) {
    while (peek(&s->cursor)) {
        if (s->kinds.count >= FULL_AT) return QC_SCAN_FULL;
        mark start = remember(s);
        event->start = s->cursor.at - s->text, event->line = s->cursor.line;
        for (s->deferring = false; !statement(s, event);) {
            if (s->setback != SCAN_TOO_MANY) restore(s, &start);
            if (s->setback == SCAN_UNUSUAL) {
                event->depth = qc_cursor_statement(&s->cursor);
                return QC_SCAN_STATEMENT;
            }
            if (s->setback == SCAN_DEFER) {
                s->deferring = true;
            } else if (s->setback == SCAN_TOO_MANY || !look_ahead(s, event)) {
                event->line = s->line;
                return QC_SCAN_TOO_MANY;
            }
        }
        if (event->kind != QC_SCAN_END) return event->kind;
    }
    return QC_SCAN_END;
}

#define SPAN(vec) ((qc_scan_span){(const char *)(vec).at, (vec).count * sizeof *(vec).at})

int qc_scan(qc_run *run, qc_scanner *s, const char *text, qc_scan_event *event, qc_scan_tally *tally,
            qc_scan_span *outputs) {
    QC_ENTER(run, 0);
    mark empty = {{text + event->end, event->end_line},
                  *tally,
                  .calls = s->calls.count,
                  s->steps.count,
                  s->constants.count,
                  s->operands.count};
    restore(s, &empty);
    s->tape.count = s->cubes.count = 0;
    qc_table_clear(run, &s->cube_places);
    s->text = text;
    event->kind = next_event(s, event);
    event->end = s->cursor.at - text, event->end_line = s->cursor.line;
    *tally = s->tally;
    qc_scan_span spans[QC_SCAN_OUTPUTS] = {
        SPAN(s->kinds),        SPAN(s->lines),    SPAN(s->wire_starts), SPAN(s->wires),
        SPAN(s->angle_starts), SPAN(s->angles),   SPAN(s->literals),    SPAN(s->conditioned),
        SPAN(s->cubes),        SPAN(s->deferred), SPAN(s->tape),
    };
    memcpy(outputs, spans, sizeof spans);
    return s->kinds.count || s->tape.count;
}

static void add_library(qc_scanner *s, const char *names, const int32_t *rows) {
    for (; *names; rows += ROW) {
        int32_t length = strcspn(names, " ");
        qc_table_put(s->run, &s->gate_names, names, length, s->gates.count);
        QC_PUSH(s->run, s->gates, (scan_gate){rows[0], rows[1] + rows[2], rows[3], rows[4], .size = 1});
        names += length + (names[length] == ' ');
    }
}

qc_scanner *qc_scan_new(qc_run *run, const qc_scan_settings *settings, const char *names, const int32_t *rows) {
    QC_ENTER(run, NULL);
    qc_scanner *s = QC_NEW(run, qc_scanner, 1);
    s->run = run, s->settings = *settings;
    add_library(s, names, rows);
    return s;
}

int qc_scan_name_gate(qc_run *run, qc_scanner *s, const char *name, int32_t gate) {
    QC_ENTER(run, 0);
    if (*name) qc_table_put(run, &s->gate_names, name, strlen(name), gate);
    return 1;
}

int qc_scan_name_data(qc_run *run, qc_scanner *s, const char *name, int kind, int32_t first, int32_t size, int scalar) {
    QC_ENTER(run, 0);
    qc_table_put(run, &s->data_names, name, strlen(name), s->data.count);
    QC_PUSH(run, s->data, (scan_data){kind, first, size, scalar});
    return 1;
}
