/* From library gates to the four primitive ops, and other single passes over a circuit. */
#include "angle.h"
#include "runtime.h"

static_assert(sizeof(qc_op) == QC_OP_FIELDS * sizeof(int32_t), "Python reads an op as so many integers");

typedef struct {
    qc_ops *out;
    const int32_t *wire_map, *controls;
    int32_t control_count, origin;
} emitter;

static void emit(emitter *e, bool controlled, int kind, int arity, const int32_t *wires, int angle, int quarters) {
    qc_ops *out = e->out;
    int32_t controls = controlled ? e->control_count : 0;
    if (out->ops) {
        out->ops[out->count] = (qc_op){kind, controls + arity, out->wire_count, angle, quarters, e->origin};
        int32_t *to = out->wires + out->wire_count;
        for (int32_t i = 0; i < controls; i++) *to++ = e->wire_map[e->controls[i]];
        for (int32_t i = 0; i < arity; i++) *to++ = e->wire_map[wires[i]];
    }
    out->count++;
    out->wire_count += controls + arity;
}

/* H = V Z V+ with V = S H T H, so only the Z needs the controls. */
static void emit_controlled_h(emitter *e, const int32_t *wire) {
    static const int quarters[] = {-2, 0, -1, 0, 4, 0, 1, 0, 2};
    for (int i = 0; i < 9; i++) emit(e, i == 4, i % 2 ? QC_H : QC_PHASE, 1, wire, 0, quarters[i]);
}

static void emit_controlled_swap(emitter *e, const int32_t *wires) {
    int32_t reversed[] = {wires[1], wires[0]};
    emit(e, false, QC_X, 2, reversed, 0, 0);
    emit(e, true, QC_X, 2, wires, 0, 0);
    emit(e, false, QC_X, 2, reversed, 0, 0);
}

void qc_lower(const qc_gates *gates, const qc_template *templates, const qc_step *steps, const int32_t *wire_map,
              qc_ops *out) {
    out->count = out->wire_count = 0;
    for (int32_t g = 0; g < gates->count; g++) {
        bool inverse = gates->kinds[g] & QC_INVERSE;
        const qc_template *gate = &templates[gates->kinds[g] & ~QC_INVERSE];
        int32_t first = gates->wire_starts[g], controls = gates->wire_starts[g + 1] - first - gate->targets;
        emitter e = {out, wire_map, gates->wires + first, controls, g};
        for (int32_t i = 0; i < gate->count; i++) {
            const qc_step *step = &steps[gate->first + (inverse ? gate->count - 1 - i : i)];
            int32_t wires[2] = {0, 0};
            for (int w = 0; w < step->arity; w++) wires[w] = e.controls[controls + step->wires[w]];
            bool controlled = controls && !step->frame;
            int32_t angle = step->parameter ? gates->angle_starts[g] + step->parameter : 0;
            if (controlled && step->kind == QC_H) emit_controlled_h(&e, wires);
            else if (controlled && step->kind == QC_SWAP) emit_controlled_swap(&e, wires);
            else
                emit(&e, controlled, step->kind, step->arity, wires, angle, inverse ? -step->quarters : step->quarters);
        }
    }
}

void qc_last_gates(const qc_gates *gates, int32_t measure, int32_t idle, int32_t *last) {
    for (int32_t g = 0; g < gates->count; g++) {
        if (gates->kinds[g] == measure || gates->kinds[g] == idle) continue;
        for (int32_t i = gates->wire_starts[g]; i < gates->wire_starts[g + 1]; i++) last[gates->wires[i]] = g;
    }
}

int32_t qc_gates_on(const qc_gates *gates, int32_t measure, const uint8_t *marked, int32_t start, int32_t stop,
                    int32_t *found, int32_t room) {
    int32_t count = 0;
    for (int32_t g = start; g != stop && count < room; g += start < stop ? 1 : -1) {
        int32_t i = gates->wire_starts[g], end = gates->wire_starts[g + 1] - (gates->kinds[g] == measure);
        while (i < end && !marked[gates->wires[i]]) i++;
        if (i < end) QC_APPEND(found, count, g);
    }
    return count;
}

int qc_ops_rational(const qc_ops *ops) {
    for (int32_t i = 0; i < ops->count; i++)
        if (!qc_angle_is_rational(&ops->angles[ops->ops[i].angle])) return 0;
    return 1;
}
