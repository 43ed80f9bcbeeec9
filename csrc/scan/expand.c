/* From a call to library gates, in the same order as Block.gates in qcheck/read/block.py. */
#include <stdlib.h>

#include "scanner.h"

enum { FEW_WIRES = 8, LOOK_AHEAD_AFTER = 500000 };

static int32_t wire_of(int32_t place) { return place < 0 ? ~place : place; }

bool qc_scan_spend(qc_scanner *s, int64_t gates, int64_t wires) {
    s->tally.gates_left -= gates;
    s->tally.wires_left -= wires;
    if (s->tally.gates_left < 0 || s->tally.wires_left < 0) return give_up(s, SCAN_TOO_MANY);
    if (gates > 1 && (s->expanded += gates) > LOOK_AHEAD_AFTER && s->looked_ahead != s->text)
        return give_up(s, SCAN_LOOK_AHEAD);
    return true;
}

/* Its angles are those added since the last gate. */
static bool emit(qc_scanner *s, int32_t kind, int32_t controls, const int32_t *wires, int32_t count) {
    qc_run *run = s->run;
    if (s->overwritten || !qc_scan_spend(s, 0, controls + count)) return false;
    qc_spend(run, 40 + controls);
    if (s->condition.count) {
        QC_PUSH(run, s->conditioned, s->tally.gates + s->kinds.count);
        QC_PUSH(run, s->conditioned, s->cube);
    }
    for (int32_t i = 0; i < controls; i++) QC_PUSH(run, s->wires, s->controls.at[i]);
    for (int32_t i = 0; i < count; i++) QC_PUSH(run, s->wires, wires[i]);
    QC_PUSH(run, s->kinds, kind);
    QC_PUSH(run, s->lines, s->tally.pinned ? s->tally.pinned : s->line);
    QC_PUSH(run, s->wire_starts, s->tally.wires + s->wires.count);
    QC_PUSH(run, s->angle_starts, s->tally.angles + s->angles.count);
    return true;
}

bool qc_scan_emit(qc_scanner *s, int32_t kind, const int32_t *wires, int32_t count) {
    return emit(s, kind, 0, wires, count);
}

static bool add_angle(qc_scanner *s, scan_number number) {
    qc_angle angle = {.denominator = 1, .form = -1};
    if (s->deferring) {
        QC_PUSH(s->run, s->deferred, s->tally.angles + s->angles.count);
        QC_PUSH(s->run, s->deferred, number.node);
    } else {
        if (!qc_number_angle(&number, &angle)) return give_up(s, SCAN_DEFER);
        for (int32_t i = 0; i < number.literal_count; i++) {
            number.literals[i].angle = s->tally.angles + s->angles.count;
            QC_PUSH(s->run, s->literals, number.literals[i]);
        }
    }
    QC_PUSH(s->run, s->angles, angle);
    return true;
}

static bool expand_library(qc_scanner *s, const scan_gate *gate, int32_t arguments, int32_t places, bool inverse) {
    if (gate->kind == s->settings.id) return true;
    for (int32_t i = 0; i < gate->parameters; i++)
        if (!add_angle(s, s->values.at[arguments + i])) return false;
    /* The one gate with more angles than parameters is U of OpenQASM 3, whose phase is half its first angle. */
    if (gate->angles > gate->parameters)
        if (!qc_scan_half(s, arguments) || !add_angle(s, QC_POP(s->values))) return false;
    const int32_t *wires = gate->qubits ? s->places.at + places : NULL;
    return emit(s, gate->kind | (inverse ? QC_INVERSE : 0), s->controls.count, wires, gate->qubits);
}

static bool flip_negated(qc_scanner *s, int32_t places, int32_t controls) {
    for (int32_t i = 0; i < controls; i++) {
        int32_t wire = ~s->places.at[places + i];
        if (wire >= 0 && !emit(s, s->settings.x, 0, &wire, 1)) return false;
    }
    return true;
}

static bool expand(qc_scanner *s, const scan_call *call, int32_t arguments, int32_t places, bool inverse);

static bool expand_body(qc_scanner *s, const scan_gate *gate, int32_t arguments, int32_t places, bool inverse) {
    int32_t own_arguments = s->values.count, own_places = s->places.count;
    for (int32_t i = gate->first_call; i < gate->end_call; i++) {
        const scan_call *call = &s->calls.at[inverse ? gate->end_call - 1 - (i - gate->first_call) : i];
        qc_spend(s->run, 10 + call->end_operand - call->first_operand);
        for (int32_t k = call->first_operand; k < call->end_operand; k++) {
            int32_t wire = s->places.at[places + s->operands.at[k].first];
            QC_PUSH(s->run, s->places, s->operands.at[k].negated ? ~wire : wire);
        }
        if (!qc_scan_evaluate(s, call->first_step, call->end_step, arguments)) return false;
        if (!expand(s, call, own_arguments, own_places, inverse)) return false;
        s->values.count = own_arguments, s->places.count = own_places;
    }
    return true;
}

/* The call's angles are values[arguments ...] and its wires are places[places ...]. */
static bool expand(qc_scanner *s, const scan_call *call, int32_t arguments, int32_t places, bool inverse) {
    const scan_gate *gate = &s->gates.at[call->gate];
    if (!flip_negated(s, places, call->controls)) return false;
    for (int32_t i = 0; i < call->controls; i++) QC_PUSH(s->run, s->controls, wire_of(s->places.at[places + i]));
    int32_t targets = places + call->controls;
    inverse ^= call->inverse;
    if (gate->kind < 0 ? !expand_body(s, gate, arguments, targets, inverse)
                       : !expand_library(s, gate, arguments, targets, inverse))
        return false;
    s->controls.count -= call->controls;
    return flip_negated(s, places, call->controls);
}

static int ascending(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

bool qc_scan_distinct(qc_scanner *s, const int32_t *wires, int32_t count) {
    if (count <= FEW_WIRES) {
        for (int32_t i = 1; i < count; i++)
            for (int32_t k = 0; k < i; k++)
                if (wire_of(wires[i]) == wire_of(wires[k])) return false;
        return true;
    }
    qc_spend(s->run, 30 * (int64_t)count);
    s->sorted.count = 0;
    for (int32_t i = 0; i < count; i++) QC_PUSH(s->run, s->sorted, wire_of(wires[i]));
    qsort(s->sorted.at, count, sizeof *s->sorted.at, ascending);
    for (int32_t i = 1; i < count; i++)
        if (s->sorted.at[i] == s->sorted.at[i - 1]) return false;
    return true;
}

int64_t qc_scan_call_size(const qc_scanner *s, const scan_call *call) {
    int64_t size = s->gates.at[call->gate].size;
    for (int32_t i = 0; i < call->controls; i++) size += 2 * s->operands.at[call->first_operand + i].negated;
    return size;
}

bool qc_scan_apply(qc_scanner *s, const scan_call *call) {
    int32_t rounds = -1;
    for (int32_t k = call->first_operand; k < call->end_operand; k++) {
        const scan_operand *operand = &s->operands.at[k];
        if (operand->single) continue;
        if (rounds >= 0 && rounds != operand->size) return false;
        rounds = operand->size;
    }
    if (rounds < 0) rounds = 1;
    int64_t size = qc_scan_call_size(s, call);
    if (!qc_scan_spend(s, size > s->tally.gates_left ? size : size * rounds, 0)) return false;
    if (s->counting) return true;
    s->values.count = s->controls.count = 0;
    if (!qc_scan_evaluate(s, call->first_step, call->end_step, 0)) return false;
    for (int32_t round = 0; round < rounds; round++) {
        s->places.count = 0;
        for (int32_t k = call->first_operand; k < call->end_operand; k++) {
            const scan_operand *operand = &s->operands.at[k];
            int32_t wire = operand->first + (operand->single ? 0 : round);
            QC_PUSH(s->run, s->places, operand->negated ? ~wire : wire);
        }
        if (!qc_scan_distinct(s, s->places.at, s->places.count) || !expand(s, call, 0, 0, false)) return false;
    }
    return true;
}
