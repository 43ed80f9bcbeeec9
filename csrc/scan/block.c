/* Blocks: braces, boxes, and `for` loops over integers, whose body is scanned once for each round. */
#include <stdio.h>
#include <stdlib.h>

#include "scanner.h"

/* A loop this long that does not use its index goes to a general reader, which keeps it: see qcheck/read/flow.py. */
enum { KEPT_ROUNDS = 16, KEPT_GATES = 20000 };
enum { LARGEST_INDEX = 1 << 30, NARROWEST_INDEX = 32 };

bool qc_scan_body(qc_scanner *s, int32_t depth) {
    scan_cursor *cursor = &s->cursor;
    if (!take(cursor, '{')) return qc_scan_operation(s, take_word(cursor), depth);
    while (!take(cursor, '}'))
        if (!qc_scan_operation(s, take_word(cursor), depth)) return false;
    return true;
}

bool qc_scan_box(qc_scanner *s, int32_t depth) {
    if (depth >= s->settings.nesting || (peek(&s->cursor) == '[' && !qc_scan_duration(s))) return false;
    return peek(&s->cursor) == '{' && qc_scan_body(s, depth);
}

scan_index *qc_scan_index(qc_scanner *s, scan_word name) {
    scan_index *index = s->index;
    while (index && (index->name.length != name.length || memcmp(index->name.at, name.at, name.length)))
        index = index->outer;
    if (index) index->used = true;
    return index;
}

int64_t qc_scan_subscript(qc_scanner *s) {
    scan_cursor *cursor = &s->cursor;
    for (int64_t sum = 0, sign = 1;; sign = *cursor->at++ == '-' ? -1 : 1) {
        int64_t product = sign;
        do {
            const scan_index *index = is_letter(peek(cursor)) ? qc_scan_index(s, take_word(cursor)) : NULL;
            int64_t factor = index ? index->value : take_integer(cursor);
            if ((!index && factor < 0) || factor > LARGEST_INDEX || llabs(product *= factor) > LARGEST_INDEX) return -1;
        } while (take(cursor, '*'));
        if (llabs(sum += product) > LARGEST_INDEX) return -1;
        if (peek(cursor) != '+' && *cursor->at != '-') return sum;
    }
}

static bool take_signed(scan_cursor *cursor, bool has_sign, int64_t *value) {
    bool negative = has_sign && take(cursor, '-');
    int64_t size = take_integer(cursor);
    *value = negative ? -size : size;
    return size >= 0 && size <= LARGEST_INDEX;
}

/* The values of an index: `rounds` of them, a step apart or, with a step of 0, listed at `list`. */
typedef struct {
    int64_t next, step, rounds;
    scan_cursor list;
} values;

static bool take_values(scan_cursor *cursor, bool has_sign, values *v) {
    int64_t last;
    *v = (values){0};
    if (take(cursor, '{')) {
        for (v->list = *cursor; !v->rounds || take(cursor, ','); v->rounds++)
            if (!take_signed(cursor, has_sign, &last)) return false;
        return take(cursor, '}');
    }
    if (!take(cursor, '[') || !take_signed(cursor, has_sign, &v->next) || !take(cursor, ':')) return false;
    if (!take_signed(cursor, true, &last)) return false;
    v->step = 1;
    if (take(cursor, ':') && (!(v->step = last) || !take_signed(cursor, has_sign, &last))) return false;
    v->rounds = (last - v->next) / v->step + 1;
    return (last - v->next) * v->step >= 0 && take(cursor, ']');
}

static int64_t next_value(values *v) {
    if (v->step) return (v->next += v->step) - v->step;
    take_signed(&v->list, true, &v->next);
    take(&v->list, ',');
    return v->next;
}

static bool take_index(qc_scanner *s, scan_index *index, bool *has_sign) {
    scan_cursor *cursor = &s->cursor;
    *index = (scan_index){.outer = s->index};
    if (!(*has_sign = take_keyword(cursor, "int")) && !take_keyword(cursor, "uint")) return false;
    if ((index->sized = take(cursor, '['))) {
        int64_t width = take_integer(cursor);
        if (!*has_sign || width < NARROWEST_INDEX || width > 2 * NARROWEST_INDEX || !take(cursor, ']')) return false;
    }
    scan_word name = index->name = take_word(cursor);
    return name.length && table_get(&s->data_names, name.at, name.length) < 0 && take_keyword(cursor, "in");
}

bool qc_scan_for(qc_scanner *s, int32_t depth) {
    scan_index index;
    values v;
    bool has_sign;
    if (depth >= s->settings.nesting || !take_index(s, &index, &has_sign)) return false;
    if (!take_values(&s->cursor, has_sign, &v) || v.rounds > s->settings.rounds) return false;
    if ((index.rounds = v.rounds * (s->index ? s->index->rounds : 1)) > s->settings.rounds) return false;
    scan_cursor body = s->cursor;
    int64_t gates_left = s->tally.gates_left;
    bool read = true;
    s->index = &index;
    for (int64_t round = 0; read && round < v.rounds; round++) {
        s->cursor = body, index.value = next_value(&v);
        snprintf(index.digits, sizeof index.digits, "%lld", llabs(index.value));
        read = qc_scan_body(s, depth);
        qc_spend(s->run, 100 + (s->cursor.at - body.at));
        if (round || !read) continue;
        int64_t gates = (gates_left - s->tally.gates_left) * v.rounds; /* every round has as many */
        if (!index.used && v.rounds >= KEPT_ROUNDS && gates > KEPT_GATES) read = false;
        else if (gates > gates_left) read = qc_scan_spend(s, gates, 0);
    }
    s->index = index.outer;
    return read;
}
