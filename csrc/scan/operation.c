/* The statements that act: calls, measurements, resets, barriers and conditions. */
#include "scanner.h"

enum { MOST_CONTROLS = 1 << 20, MOST_COMBINED_BITS = 64 };

/* Goes on after the operand's name, which is empty for a physical qubit. */
static bool operand_named(qc_scanner *s, scan_word name, int kind, scan_operand *operand) {
    scan_cursor *cursor = &s->cursor;
    if (s->defining.length) {
        int32_t place = table_get(&s->formals, name.at, name.length) - s->formal_parameters;
        *operand = (scan_operand){place, 1, true, false};
        return place >= 0;
    }
    if (!name.length) {
        if (kind != QC_DATA_QUBITS || s->settings.version != 3 || s->tally.physical < 0) return false;
        int64_t number = take(cursor, '$') && is_digit(*cursor->at) ? take_integer(cursor) : -1;
        if (number < 0 || number >= s->settings.qubits) return false;
        if (number >= s->tally.physical) s->tally.physical = number + 1;
        *operand = (scan_operand){number, 1, true, false};
        return true;
    }
    int32_t found = table_get(&s->data_names, name.at, name.length);
    if (found < 0 || s->data.at[found].kind != kind) return false;
    const scan_data *data = &s->data.at[found];
    *operand = (scan_operand){data->first, data->size, data->scalar, false};
    if (!take(cursor, '[')) return data->size > 0;
    int64_t index = s->index ? qc_scan_subscript(s) : take_integer(cursor);
    if (index < 0 || index >= data->size) return false;
    *operand = (scan_operand){data->first + index, 1, true, false};
    return take(cursor, ']');
}

static bool take_operand(qc_scanner *s, int kind, scan_operand *operand) {
    return operand_named(s, take_word(&s->cursor), kind, operand);
}

/* Reads qubits up to the semicolon into operands[first ...]. Those already there keep their sign. */
static int32_t take_qubits(qc_scanner *s, int32_t first) {
    if (take(&s->cursor, ';')) return 0;
    int32_t place = first;
    do {
        scan_operand operand;
        if (!take_operand(s, QC_DATA_QUBITS, &operand)) return -1;
        if (place == s->operands.count) QC_PUSH(s->run, s->operands, operand);
        operand.negated = s->operands.at[place].negated;
        QC_APPEND(s->operands.at, place, operand);
    } while (take(&s->cursor, ','));
    return take(&s->cursor, ';') ? place - first : -1;
}

/* Leaves `word` at the gate's name, and a blank operand with its sign for each control. */
static bool take_modifiers(qc_scanner *s, scan_word *word, scan_call *call) {
    for (int32_t depth = 1;; depth++, *word = take_word(&s->cursor)) {
        bool negated = spells(*word, "negctrl");
        int64_t count = 1;
        if (spells(*word, "inv")) call->inverse = !call->inverse, count = 0;
        else if (!negated && !spells(*word, "ctrl")) return true;
        else if (take(&s->cursor, '(') && ((count = take_integer(&s->cursor)) < 1 || !take(&s->cursor, ')')))
            return false;
        if (!take(&s->cursor, '@')) return false;
        if (call->controls + count > MOST_CONTROLS || depth > s->settings.nesting) return false;
        for (call->controls += count; count; count--) QC_PUSH(s->run, s->operands, (scan_operand){.negated = negated});
    }
}

bool qc_scan_call(qc_scanner *s, scan_word word, scan_call *call) {
    scan_cursor *cursor = &s->cursor;
    *call = (scan_call){.first_step = s->steps.count, .first_operand = s->operands.count};
    if (s->settings.version == 3 && !take_modifiers(s, &word, call)) return false;
    if ((call->gate = table_get(&s->gate_names, word.at, word.length)) < 0) return false;
    if (word.length == s->defining.length && !memcmp(word.at, s->defining.at, word.length)) return false;
    int32_t parameters = 0;
    if (take(cursor, '(') && !take(cursor, ')')) {
        for (; !parameters || take(cursor, ','); parameters++)
            if (!qc_scan_expression(s)) return false;
        if (!take(cursor, ')')) return false;
    }
    const scan_gate *gate = &s->gates.at[call->gate];
    if (parameters != gate->parameters || take_qubits(s, call->first_operand) != call->controls + gate->qubits)
        return false;
    call->end_step = s->steps.count, call->end_operand = s->operands.count;
    return true;
}

bool qc_scan_barrier(qc_scanner *s) {
    int32_t first = s->operands.count, count = take_qubits(s, first);
    s->operands.count = first;
    return count >= 0;
}

bool qc_scan_duration(qc_scanner *s) {
    scan_cursor *cursor = &s->cursor;
    scan_number duration;
    bool integer;
    const char *end = take(cursor, '[') ? qc_number_parse(&duration, cursor->at, s->settings.digits, &integer) : NULL;
    if (!end) return false;
    cursor->at = end;
    scan_word unit = take_word(cursor);
    bool seconds = spells(unit, "ns") || spells(unit, "us") || spells(unit, "ms") || spells(unit, "s");
    return (seconds || spells(unit, "dt")) && take(cursor, ']');
}

static bool call(qc_scanner *s, scan_word word) {
    int32_t constants = s->constants.count;
    scan_call call;
    if (!qc_scan_call(s, word, &call) || !qc_scan_apply(s, &call)) return false;
    s->steps.count = call.first_step, s->operands.count = call.first_operand, s->constants.count = constants;
    return true;
}

static bool is_tested(qc_scanner *s, int32_t bit) {
    qc_spend(s->run, s->tested.count);
    for (int32_t i = 0; i < s->tested.count; i++)
        if (s->tested.at[i] / 2 == bit) return true;
    return false;
}

static bool measure(qc_scanner *s, const scan_operand *qubits, const scan_operand *bits) {
    if (!take(&s->cursor, ';') || qubits->size != bits->size || !qc_scan_spend(s, bits->size, 0)) return false;
    for (int32_t i = 0; i < bits->size && !s->counting; i++) {
        if (!qc_scan_emit(s, s->settings.measure, (int32_t[]){qubits->first + i, bits->first + i}, 2)) return false;
        s->overwritten = is_tested(s, bits->first + i);
    }
    return true;
}

static bool reset(qc_scanner *s) {
    scan_operand qubits;
    if (!take_operand(s, QC_DATA_QUBITS, &qubits) || !take(&s->cursor, ';')) return false;
    if (!qc_scan_spend(s, qubits.size, 0)) return false;
    for (int32_t i = 0; i < qubits.size && !s->counting; i++)
        if (!qc_scan_emit(s, s->settings.reset, (int32_t[]){qubits.first + i}, 1)) return false;
    return true;
}

/* One of `c == 5`, `c[0] == true`, `c[0]` and `!c[0]`. Its bits go into tested[first ...], which stays sorted. */
static bool take_test(qc_scanner *s, int32_t first) {
    scan_cursor *cursor = &s->cursor;
    bool modern = s->settings.version == 3, negated = modern && take(cursor, '!');
    scan_operand bits;
    if (!take_operand(s, QC_DATA_BITS, &bits)) return false;
    int64_t value = !negated;
    if (negated || !take_pair(cursor, "==")) {
        if (!modern || bits.size > 1) return false;
    } else if (!modern || !take_keyword(cursor, "true")) {
        value = modern && take_keyword(cursor, "false") ? 0 : take_integer(cursor);
    }
    if (value < 0 || (bits.size < 63 && value >> bits.size)) return false;
    bool combined = s->tested.count;
    if (combined && s->tested.count + bits.size > MOST_COMBINED_BITS) return false;
    for (int32_t i = 0; i < bits.size; i++, value >>= 1) {
        if (combined && is_tested(s, bits.first + i)) return false;
        int32_t entry = 2 * (bits.first + i) + (value & 1), place = s->tested.count;
        QC_PUSH(s->run, s->tested, entry);
        for (; place > first && s->tested.at[place - 1] > entry; place--) s->tested.at[place] = s->tested.at[place - 1];
        s->tested.at[place] = entry;
    }
    return true;
}

/* Equal conditions share a place in `cubes`, so that Python builds each one once. */
static int32_t place_of_condition(qc_scanner *s) {
    const char *key = (const char *)s->condition.at;
    int32_t length = s->condition.count * sizeof(int32_t), place = table_get(&s->cube_places, key, length);
    qc_spend(s->run, 2 * (int64_t)length);
    if (place >= 0) return place;
    qc_table_put(s->run, &s->cube_places, key, length, place = s->cubes.count);
    QC_PUSH(s->run, s->cubes, s->condition.count);
    for (int32_t i = 0; i < s->condition.count; i++) QC_PUSH(s->run, s->cubes, s->condition.at[i]);
    return place;
}

/* Runs a block where tested[first .. end) hold, or with `flipped` where all but the last of them do and it fails. */
static bool arm(qc_scanner *s, int32_t first, int32_t end, bool flipped, int32_t depth) {
    int32_t outer_count = s->condition.count, outer_cube = s->cube;
    for (int32_t i = first; i < end; i++) QC_PUSH(s->run, s->condition, s->tested.at[i] ^ (flipped && i == end - 1));
    if (!qc_scan_spend(s, 0, s->condition.count)) return false;
    if (!s->counting) s->cube = place_of_condition(s);
    if (!qc_scan_body(s, depth)) return false;
    s->condition.count = outer_count, s->cube = outer_cube;
    return true;
}

static bool branch(qc_scanner *s, int32_t depth) {
    bool modern = s->settings.version == 3;
    int32_t first = s->tested.count;
    if (depth >= s->settings.nesting || !take(&s->cursor, '(')) return false;
    do {
        if (!take_test(s, first)) return false;
    } while (modern && take_pair(&s->cursor, "&&"));
    int32_t end = s->tested.count;
    if (!take(&s->cursor, ')') || !arm(s, first, end, false, depth)) return false;
    if (modern && take_keyword(&s->cursor, "else")) {
        if (end - first > MOST_COMBINED_BITS) return false;
        scan_cursor otherwise = s->cursor;
        for (int32_t failing = first; failing < end; failing++) {
            s->cursor = otherwise;
            if (!arm(s, first, failing + 1, true, depth)) return false;
        }
    }
    s->tested.count = first;
    return true;
}

bool qc_scan_operation(qc_scanner *s, scan_word word, int32_t depth) {
    scan_cursor *cursor = &s->cursor;
    scan_operand qubits, bits;
    s->line = cursor->line;
    qc_spend(s->run, 40);
    if (!word.length) {
        if (s->settings.version != 3 || depth >= s->settings.nesting) return false;
        if (*cursor->at == '{') return qc_scan_body(s, depth + 1);
        if (*cursor->at != '@' || !is_letter(cursor->at[1])) return false;
        cursor->at += strcspn(cursor->at, "\n"); /* an annotation */
        return qc_scan_operation(s, take_word(cursor), depth + 1);
    }
    if (spells(word, "measure"))
        return take_operand(s, QC_DATA_QUBITS, &qubits) && take_pair(cursor, "->") &&
               take_operand(s, QC_DATA_BITS, &bits) && measure(s, &qubits, &bits);
    if (spells(word, "reset")) return reset(s);
    if (spells(word, "barrier")) return qc_scan_barrier(s);
    if (spells(word, "if")) return branch(s, depth + 1);
    if (s->settings.version == 3) {
        if (spells(word, "delay")) return qc_scan_duration(s) && qc_scan_barrier(s);
        if (spells(word, "box")) return qc_scan_box(s, depth + 1);
        if (spells(word, "for")) return qc_scan_for(s, depth + 1);
        if (peek(cursor) == '[' || peek(cursor) == '=')
            return operand_named(s, word, QC_DATA_BITS, &bits) && take(cursor, '=') &&
                   take_keyword(cursor, "measure") && take_operand(s, QC_DATA_QUBITS, &qubits) &&
                   measure(s, &qubits, &bits);
    }
    return call(s, word);
}
