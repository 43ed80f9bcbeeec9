/* Taking an image through ops. */
#include "classical/image.h"

static void hadamard(qc_image *image, int32_t wire) {
    qc_bdds *bdds = image->bdds;
    qc_image_line *line = &image->lines[wire];
    bool tangled = line->paths.count > 0;
    for (int32_t i = 0; i < line->paths.count; i++) tangled &= qc_variable_of(image, line->paths.at[i])->shown > 1;
    int32_t y = qc_path_open(image, wire);
    DdNode *path = qc_variable_of(image, y)->node;
    qc_image_add(image, QC_HALF_TURN, qc_and(bdds, line->f, path), true);
    qc_image_set(image, wire, path, true);
    image->scale--;
    if (tangled) qc_image_untangle(image);
    qc_image_simplify(image);
}

static DdNode *product(qc_image *image, const int32_t *wires, int32_t count, bool *paths) {
    DdNode *f = image->bdds->one;
    for (int32_t i = 0; i < count && f != image->bdds->zero; i++) {
        const qc_image_line *line = &image->lines[wires[i]];
        f = f == image->bdds->one ? line->f : qc_and(image->bdds, f, line->f);
        *paths |= line->paths.count > 0;
    }
    return f;
}

static void apply_op(qc_image *image, const qc_dyadic *dyadic, const qc_op *op, bool inverse) {
    const int32_t *wires = dyadic->ops.wires + op->first;
    bool paths = false;
    qc_spend(image->bdds->run, 50);
    if (op->kind == QC_X) {
        int32_t target = wires[op->arity - 1];
        DdNode *condition = product(image, wires, op->arity - 1, &paths);
        if (condition == image->bdds->zero) return;
        paths |= image->lines[target].paths.count > 0;
        qc_image_set(image, target, qc_xor(image->bdds, image->lines[target].f, condition), paths);
    } else if (op->kind == QC_PHASE) {
        qc_phase128 phase = dyadic->quarters[op->angle] * (qc_phase128)op->quarters;
        DdNode *condition = product(image, wires, op->arity, &paths);
        qc_image_add(image, inverse ? -phase : phase, condition, paths);
    } else if (op->kind == QC_H) {
        hadamard(image, wires[0]);
    } else {
        assert(op->kind == QC_SWAP && op->arity == 2);
        qc_image_line line = image->lines[wires[0]];
        image->lines[wires[0]] = image->lines[wires[1]];
        image->lines[wires[1]] = line;
    }
}

/* For each entry of ops->wires: 1 + the op after which only swaps are left to carry its wire to a discarded one, or 0.
 * A flag would not do, since ops that repeat may share their entries. */
static int32_t *last_uses(qc_run *run, const qc_ops *ops, int32_t first, int32_t stop, const uint8_t *discarded) {
    int32_t *last = QC_NEW(run, int32_t, ops->wire_count);
    uint8_t *idle = QC_NEW(run, uint8_t, ops->width);
    memcpy(idle, discarded, ops->width);
    qc_spend(run, 3 * (int64_t)ops->wire_count);
    for (int32_t index = stop - 1; index >= first; index--) {
        const qc_op *op = &ops->ops[index];
        const int32_t *wires = ops->wires + op->first;
        if (op->kind == QC_SWAP) {
            uint8_t flag = idle[wires[0]];
            idle[wires[0]] = idle[wires[1]], idle[wires[1]] = flag;
            continue;
        }
        for (int32_t i = 0; i < op->arity; i++)
            if (idle[wires[i]]) last[op->first + i] = 1 + index, idle[wires[i]] = false;
    }
    qc_free(run, idle);
    return last;
}

static void apply(qc_image *image, const qc_dyadic *dyadic, int32_t first, int32_t stop, bool inverse,
                  const uint8_t *discarded, int32_t most_paths) {
    assert(!(inverse && discarded));
    const qc_ops *ops = &dyadic->ops;
    int32_t *last = discarded ? last_uses(image->bdds->run, ops, first, stop, discarded) : NULL;
    for (int32_t done = 0; done < stop - first; done++) {
        const qc_op *op = &ops->ops[inverse ? stop - 1 - done : first + done];
        image->op = inverse ? -1 : first + done;
        apply_op(image, dyadic, op, inverse);
        for (int32_t i = 0; last && i < op->arity; i++)
            if (last[op->first + i] == 1 + image->op) {
                qc_image_retire(image, ops->wires[op->first + i]);
                qc_image_simplify(image);
            }
        qc_bdds_tidy(image->bdds);
        if (image->paths.count > most_paths) qc_abort(image->bdds->run, QC_OUT_OF_WORK);
    }
    qc_free(image->bdds->run, last);
    qc_image_simplify(image);
}

void qc_image_apply(qc_run *run, qc_image *image, const qc_dyadic *ops, int32_t first, int32_t stop, int inverse,
                    const uint8_t *discarded, int32_t most_paths) {
    QC_ENTER(run, );
    apply(image, ops, first, stop, inverse, discarded, most_paths);
}

static qc_image *prepare(qc_bdds *bdds, const char *states) {
    static const char BY_QUARTER_TURNS[] = "+r-l";
    qc_image *image = qc_image_blank(bdds);
    for (int32_t wire = 0; wire < bdds->width; wire++) {
        qc_variable *input = &bdds->variables.at[bdds->inputs[wire]];
        if (states[wire] == '*' && !input->open) input->open = true, qc_bdds_deepen(bdds);
        qc_image_set(image, wire,
                     states[wire] == '*'   ? input->node
                     : states[wire] == '1' ? bdds->one
                                           : bdds->zero,
                     false);
        const char *superposed = strchr(BY_QUARTER_TURNS, states[wire]);
        if (!superposed) continue;
        hadamard(image, wire);
        qc_image_add(image, (superposed - BY_QUARTER_TURNS) * QC_QUARTER_TURN, image->lines[wire].f, true);
    }
    return image;
}

qc_image *qc_image_new(qc_run *run, qc_bdds *bdds, const char *states) {
    QC_ENTER(run, NULL);
    return prepare(bdds, states);
}
