/* Angles: compiled to postfix steps, then evaluated, or else written to a tape for Python to evaluate. */
#include <stdio.h>

#include "scanner.h"

static const char *const FUNCTIONS[] = {"sin",  "cos",  "tan",  "exp",    "ln",     "log",    "sqrt",
                                        "asin", "acos", "atan", "arcsin", "arccos", "arctan", "abs"};

/* `integer` tells whether OpenQASM 3 would give the expression an integer type. */
static bool sum(qc_scanner *s, int32_t depth, bool *integer);

static bool step(qc_scanner *s, char operation, int32_t index, scan_word text) {
    QC_PUSH(s->run, s->steps, (scan_step){operation, index, text});
    return true;
}

static bool constant(qc_scanner *s, const scan_number *number, scan_word text) {
    QC_PUSH(s->run, s->constants, *number);
    return step(s, SCAN_NUMBER, s->constants.count - 1, text);
}

static bool bracketed(qc_scanner *s, int32_t depth, bool *integer) {
    return take(&s->cursor, '(') && sum(s, depth + 1, integer) && take(&s->cursor, ')');
}

/* As if its value were written out. One with a width would wrap, so it is left to a general reader. */
static bool loop_index(qc_scanner *s, const scan_index *index, bool *integer) {
    scan_number number;
    const char *end = qc_number_parse(&number, index->digits, s->settings.digits, integer);
    if (index->sized || !end || !constant(s, &number, (scan_word){index->digits, end - index->digits})) return false;
    return index->value >= 0 || step(s, SCAN_NEGATE, 0, (scan_word){0});
}

static bool named(qc_scanner *s, scan_word word, int32_t depth, bool *integer) {
    const scan_index *index = qc_scan_index(s, word);
    if (index) return loop_index(s, index, integer);
    if (peek(&s->cursor) == '(') {
        bool whole;
        for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++)
            if (spells(word, FUNCTIONS[i])) return bracketed(s, depth, &whole) && step(s, SCAN_FUNCTION, 0, word);
        return false;
    }
    int32_t found = s->defining.length ? table_get(&s->formals, word.at, word.length) : -1;
    if (found >= 0) return found < s->formal_parameters && step(s, SCAN_PARAMETER, found, word);
    if (spells(word, "pi") || spells(word, "π")) {
        scan_number pi;
        qc_number_whole(&pi, 1, 0);
        return constant(s, &pi, (scan_word){"pi", 2});
    }
    found = table_get(&s->data_names, word.at, word.length);
    return found >= 0 && s->data.at[found].kind == QC_DATA_INPUT && step(s, SCAN_INPUT, 0, word);
}

static bool atom(qc_scanner *s, int32_t depth, bool *integer) {
    char c = peek(&s->cursor);
    *integer = false;
    if (c == '(') return bracketed(s, depth, integer);
    if (is_letter(c)) return named(s, take_word(&s->cursor), depth, integer);
    scan_number number;
    const char *start = s->cursor.at, *end = qc_number_parse(&number, start, s->settings.digits, integer);
    if (!end) return false;
    s->cursor.at = end;
    return constant(s, &number, (scan_word){start, end - start});
}

/* A power binds tighter than a sign on its left, and groups to the right. */
static bool factor(qc_scanner *s, int32_t depth, bool *integer) {
    bool old = s->settings.version == 2, exponent;
    if (depth >= s->settings.nesting) return false;
    if (take(&s->cursor, '-')) return factor(s, depth + 1, integer) && step(s, SCAN_NEGATE, 0, (scan_word){0});
    if (old && take(&s->cursor, '+')) return factor(s, depth + 1, integer);
    if (!atom(s, depth, integer)) return false;
    if (!take_pair(&s->cursor, "**") && !(old && take(&s->cursor, '^'))) return true;
    if (!factor(s, depth + 1, &exponent)) return false;
    *integer &= exponent;
    return step(s, '^', 0, (scan_word){0});
}

/* Whether the quotient of integers that starts at `first_step` is known to be whole. */
static bool divides(qc_scanner *s, int32_t first_step) {
    int32_t top = s->values.count;
    bool deferring = s->deferring;
    s->deferring = false;
    bool whole = qc_scan_evaluate(s, first_step, s->steps.count, 0) && s->values.at[top].real.bottom == 1;
    s->deferring = deferring, s->values.count = top, s->setback = SCAN_UNUSUAL;
    return whole;
}

static bool product(qc_scanner *s, int32_t depth, bool *integer) {
    int32_t first_step = s->steps.count;
    if (!factor(s, depth, integer)) return false;
    for (char c; (c = peek(&s->cursor)) == '*' || c == '/';) {
        bool right;
        s->cursor.at++;
        if (!factor(s, depth, &right)) return false;
        step(s, c, 0, (scan_word){0});
        *integer &= right;
        if (c == '/' && *integer && s->settings.version == 3 && !s->tally.division_line && !divides(s, first_step))
            s->tally.division_line = s->cursor.line;
    }
    return true;
}

static bool sum(qc_scanner *s, int32_t depth, bool *integer) {
    if (!product(s, depth, integer)) return false;
    for (char c; (c = peek(&s->cursor)) == '+' || c == '-';) {
        bool right;
        s->cursor.at++;
        if (!product(s, depth, &right)) return false;
        step(s, c, 0, (scan_word){0});
        *integer &= right;
    }
    return true;
}

bool qc_scan_expression(qc_scanner *s) {
    bool integer;
    return sum(s, 0, &integer);
}

static void write_text(qc_run *run, scan_bytes *to, const char *text, int32_t length) {
    for (int32_t i = 0; i < length; i++) QC_PUSH(run, *to, text[i]);
}

/* The tape's node for an operation on the nodes `left` and `right` (-1 for none). Equal ones are shared. */
static int32_t node(qc_scanner *s, char operation, int32_t left, int32_t right, scan_word text) {
    char head[40];
    s->key.count = 0;
    write_text(s->run, &s->key, head, snprintf(head, sizeof head, "%c %d %d ", operation, left, right));
    write_text(s->run, &s->key, text.at, text.length);
    int32_t found = table_get(&s->nodes, s->key.at, s->key.count);
    if (found >= 0) return found;
    qc_table_put(s->run, &s->nodes, s->key.at, s->key.count, s->nodes.count);
    write_text(s->run, &s->tape, head, snprintf(head, sizeof head, "%d ", s->line));
    write_text(s->run, &s->tape, s->key.at, s->key.count);
    QC_PUSH(s->run, s->tape, '\n');
    return s->nodes.count - 1;
}

static void record(qc_scanner *s, const scan_step *step) {
    bool leaf = step->operation == SCAN_NUMBER || step->operation == SCAN_INPUT;
    bool unary = step->operation == SCAN_NEGATE || step->operation == SCAN_FUNCTION;
    int32_t right = leaf || unary ? -1 : QC_POP(s->values).node;
    int32_t left = leaf ? -1 : QC_POP(s->values).node;
    QC_PUSH(s->run, s->values, (scan_number){.node = node(s, step->operation, left, right, step->text)});
}

bool qc_scan_evaluate(qc_scanner *s, int32_t first_step, int32_t end_step, int32_t parameters) {
    qc_spend(s->run, 30 * (int64_t)(end_step - first_step));
    for (int32_t i = first_step; i < end_step; i++) {
        const scan_step *step = &s->steps.at[i];
        if (step->operation == SCAN_PARAMETER) {
            QC_PUSH(s->run, s->values, s->values.at[parameters + step->index]);
        } else if (s->deferring) {
            record(s, step);
        } else if (step->operation == SCAN_NUMBER) {
            QC_PUSH(s->run, s->values, s->constants.at[step->index]);
        } else if (step->operation == SCAN_NEGATE) {
            qc_number_negate(&s->values.at[s->values.count - 1]);
        } else if (step->operation == SCAN_INPUT || step->operation == SCAN_FUNCTION) {
            return give_up(s, SCAN_DEFER);
        } else {
            s->values.count--;
            scan_number *right = &s->values.at[s->values.count];
            if (!qc_number_combine(right - 1, step->operation, right)) return give_up(s, SCAN_DEFER);
        }
    }
    return true;
}

bool qc_scan_half(qc_scanner *s, int32_t index) {
    scan_number half = s->values.at[index], two;
    qc_number_whole(&two, 0, 2);
    if (s->deferring) half.node = node(s, 'h', half.node, -1, (scan_word){0});
    else if (!qc_number_combine(&half, '/', &two)) return give_up(s, SCAN_DEFER);
    QC_PUSH(s->run, s->values, half);
    return true;
}
