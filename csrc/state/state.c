#include "state/state.h"

enum { SAMPLES = 16 };

const cplx *qc_basis_state(char character) {
    static const char NAMES[] = "01+-rl";
    static const cplx STATES[][2] = {{1, 0},
                                     {0, 1},
                                     {M_SQRT1_2, M_SQRT1_2},
                                     {M_SQRT1_2, -M_SQRT1_2},
                                     {M_SQRT1_2, I * M_SQRT1_2},
                                     {M_SQRT1_2, -I * M_SQRT1_2}};
    return STATES[strchr(NAMES, character) - NAMES];
}

static qc_part *resized(qc_run *run, qc_part *part, int size) {
    return qc_resize(run, part, 1, sizeof *part + (sizeof(cplx) << size));
}

static void free_part(qc_run *run, qc_part *part) {
    qc_free(run, part->waiting.at), qc_free(run, part->weights), qc_free(run, part);
}

static void place_alone(qc_run *run, qc_state *state, int32_t wire, const cplx *amplitudes) {
    qc_part *part = state->at[wire] = resized(run, NULL, 1);
    *part = (qc_part){.size = 1, .wires = {wire}};
    memcpy(part->amplitudes, amplitudes, 2 * sizeof(cplx));
}

qc_state *qc_state_new(qc_run *run, int32_t width, const char *input, qc_reach reach) {
    qc_state *state = QC_NEW(run, qc_state, 1);
    *state = (qc_state){width, reach.widest, QC_NEW(run, qc_part *, width), .lost = QC_NEW(run, bool, width)};
    state->error = 2 * width * QC_ROUNDOFF;
    if (reach.bond && width) state->chain = qc_chain_new(run, width, reach.bond, QC_CUTOFF, &state->error);
    qc_spend(run, 50 * (int64_t)width);
    for (int32_t wire = 0; wire < width; wire++) {
        const cplx *own = qc_basis_state(input[wire]), preparation[] = {own[0], 0, own[1], 0};
        if (state->chain) qc_chain_apply(state->chain, preparation, 1, &wire);
        else place_alone(run, state, wire, own);
    }
    return state;
}

void qc_state_free(qc_run *run, qc_state *state) {
    for (int32_t wire = 0; wire < state->width; wire++) {
        qc_part *part = state->at[wire];
        if (!part) continue;
        for (int leg = 0; leg < part->size; leg++) state->at[part->wires[leg]] = NULL;
        free_part(run, part);
    }
    if (state->chain) qc_chain_free(state->chain);
    qc_free(run, state->at), qc_free(run, state->lost), qc_free(run, state);
}

static int leg_of(const qc_part *part, int32_t wire) {
    int leg = 0;
    while (part->wires[leg] != wire) leg++;
    return leg;
}

static qc_part *join(qc_run *run, qc_state *state, qc_part *low, qc_part *high) {
    assert(!low->waiting.count && !high->waiting.count && low->size + high->size <= QC_WIDEST_PART);
    size_t count = (size_t)1 << low->size;
    qc_spend(run, 50 + 2 * ((int64_t)count << high->size));
    low = resized(run, low, low->size + high->size);
    for (size_t j = (size_t)1 << high->size; j--;)
        for (size_t i = 0; i < count; i++) low->amplitudes[j * count + i] = low->amplitudes[i] * high->amplitudes[j];
    memcpy(low->wires + low->size, high->wires, high->size * sizeof(int32_t));
    low->size += high->size;
    for (int leg = 0; leg < low->size; leg++) state->at[low->wires[leg]] = low;
    free_part(run, high);
    state->error += 3 * QC_ROUNDOFF;
    return low;
}

static void lose(qc_state *state, int arity, const int32_t *wires) {
    for (int i = 0; i < arity; i++) state->lost_count += !state->lost[wires[i]], state->lost[wires[i]] = true;
}

static void apply_to_chain(qc_state *state, const cplx *matrix, int arity, const int32_t *wires) {
    if (state->lost_count || (arity <= QC_CHAIN_ARITY && qc_chain_apply(state->chain, matrix, arity, wires))) return;
    memset(state->lost, true, state->lost_count = state->width);
}

static bool fits(const qc_state *state, int arity, const int32_t *wires) {
    int size = 0;
    for (int i = 0; i < arity && size <= state->widest; i++) {
        int j = 0;
        while (state->at[wires[j]] != state->at[wires[i]]) j++;
        size += state->lost[wires[i]] ? state->widest + 1 : j == i ? state->at[wires[i]]->size : 0;
    }
    return size <= state->widest;
}

/* The one part that holds all these wires, with their legs in it, or NULL if they are lost. */
static qc_part *gather(qc_run *run, qc_state *state, int arity, const int32_t *wires, int *legs) {
    qc_spend(run, 20);
    if (!fits(state, arity, wires)) return lose(state, arity, wires), NULL;
    qc_part *part = state->at[wires[0]];
    for (int i = 1; i < arity; i++) {
        qc_part *other = state->at[wires[i]];
        if (other != part)
            part = other->size > part->size ? join(run, state, other, part) : join(run, state, part, other);
    }
    for (int i = 0; i < arity; i++) legs[i] = leg_of(part, wires[i]);
    qc_free(run, part->weights), part->weights = NULL; /* whatever changes a part gathers it first */
    return part;
}

bool qc_state_join(qc_run *run, qc_state *state, int arity, const int32_t *wires) {
    int legs[QC_WIDEST_PART];
    return fits(state, arity, wires) && gather(run, state, arity, wires, legs);
}

/* A few minors of the 2 by many matrix of amplitudes usually show at once that its rank is 2. */
static bool plainly_entangled(const qc_part *part, int leg, double cutoff) {
    size_t step = (size_t)1 << leg, mask = ((size_t)1 << (part->size - 1)) - 1;
    for (uint64_t sample = 1; sample <= SAMPLES && sample <= mask; sample++) {
        uint64_t word = qc_mix(sample);
        const cplx *x = part->amplitudes + qc_open_bit(word & mask, leg);
        const cplx *y = part->amplitudes + qc_open_bit(word >> 32 & mask, leg);
        double size = qc_norm2(x[0]) + qc_norm2(x[step]) + qc_norm2(y[0]) + qc_norm2(y[step]);
        if (qc_norm2(x[0] * y[step] - x[step] * y[0]) > cutoff * cutoff * size) return true;
    }
    return false;
}

static void try_to_split(qc_run *run, qc_state *state, int32_t wire) {
    qc_part *part = state->at[wire];
    assert(!part->waiting.count);
    int leg = leg_of(part, wire);
    if (part->size == 1 || plainly_entangled(part, leg, QC_CUTOFF)) return;
    size_t step = (size_t)1 << leg, half = (size_t)1 << (part->size - 1);
    qc_spend(run, 50 + 4 * (int64_t)half);
    cplx *v = part->amplitudes, coherence = 0;
    double weights[2] = {0}, dropped = 0;
    for (size_t n = 0; n < half; n++) {
        size_t i = qc_open_bit(n, leg);
        weights[0] += qc_norm2(v[i]), weights[1] += qc_norm2(v[i + step]), coherence += v[i + step] * conj(v[i]);
    }
    cplx own[2] = {weights[0], coherence};
    if (weights[1] > weights[0]) own[0] = conj(coherence), own[1] = weights[1];
    double length = qc_length(own, 2), limit = QC_CUTOFF * QC_CUTOFF;
    own[0] /= length, own[1] /= length;
    for (size_t n = 0; n < half && dropped <= limit; n++) {
        size_t i = qc_open_bit(n, leg);
        dropped += qc_norm2(own[0] * v[i + step] - own[1] * v[i]);
    }
    if (!(dropped <= limit)) return;
    for (size_t n = 0; n < half; n++) {
        size_t i = qc_open_bit(n, leg);
        v[n] = conj(own[0]) * v[i] + conj(own[1]) * v[i + step];
    }
    memmove(part->wires + leg, part->wires + leg + 1, (--part->size - leg) * sizeof(int32_t));
    state->error += sqrt(dropped) * (1 + 1e-6) + 32 * QC_ROUNDOFF;
    place_alone(run, state, wire, own);
}

/* Applies the gates that wait in this wire's part, and splits off the wires that they have freed. */
static void settle(qc_run *run, qc_state *state, int32_t wire) {
    qc_part *part = state->at[wire];
    if (!part->waiting.count) return;
    uint32_t legs = 0;
    for (const qc_batch_gate *gate = part->waiting.at; gate < part->waiting.at + part->waiting.count; gate++)
        if (gate->arity > 1) legs |= 1u << gate->legs[0] | 1u << gate->legs[1];
    int32_t wires[QC_WIDEST_PART];
    memcpy(wires, part->wires, sizeof wires);
    qc_batch_apply(run, &part->waiting, part->amplitudes, part->size);
    for (int leg = part->size; leg--;)
        if (legs >> leg & 1) try_to_split(run, state, wires[leg]);
}

static void settle_wires(qc_run *run, qc_state *state, int arity, const int32_t *wires) {
    for (int i = 0; i < arity; i++) settle(run, state, wires[i]);
}

void qc_state_settle(qc_run *run, qc_state *state) {
    for (int32_t wire = 0; wire < state->width && !state->chain; wire++) settle(run, state, wire);
}

static void put_on_tape(qc_run *run, qc_state *state, const cplx *matrix, int arity, const int32_t *wires) {
    qc_taped_gate gate = {arity, .matrix = (double *)QC_NEW(run, cplx, qc_entries(arity))};
    memcpy(gate.matrix, matrix, qc_entries(arity) * sizeof(cplx));
    for (int i = 0; i < arity; i++) gate.wires[i] = state->names[wires[i]];
    QC_PUSH(run, state->tape, gate);
}

void qc_state_apply(qc_run *run, qc_state *state, const cplx *matrix, int arity, const int32_t *wires) {
    if (state->names) return put_on_tape(run, state, matrix, arity, wires);
    if (state->chain) return apply_to_chain(state, matrix, arity, wires);
    /* Gates wait only inside one part, so that no part grows for want of a split. */
    if (arity > 2 || state->at[wires[0]] != state->at[wires[arity - 1]]) settle_wires(run, state, arity, wires);
    int legs[QC_WIDEST_PART];
    qc_part *part = gather(run, state, arity, wires, legs);
    if (!part) return;
    if (arity <= 2 && part->size >= QC_BATCH_FROM) {
        state->error += qc_batch_add(run, &part->waiting, matrix, arity, legs);
        if (part->waiting.count == QC_FULL_BATCH) settle(run, state, wires[0]);
        return;
    }
    assert(!part->waiting.count);
    qc_spend(run, 100 + ((int64_t)1 << (part->size + arity)));
    qc_apply(part->amplitudes, part->size, matrix, arity, legs);
    state->error += qc_product_error(arity);
    for (int i = 0; i < arity && arity > 1; i++) try_to_split(run, state, wires[i]);
}

bool qc_state_expect(qc_run *run, qc_state *state, const cplx *matrix, int arity, const int32_t *wires, cplx *value) {
    settle_wires(run, state, arity, wires);
    if (!fits(state, arity, wires)) return false;
    int legs[QC_WIDEST_PART];
    const qc_part *part = gather(run, state, arity, wires, legs);
    size_t count = (size_t)1 << part->size;
    qc_spend(run, 100 + (int64_t)(count << arity));
    cplx *image = memcpy(QC_NEW(run, cplx, count), part->amplitudes, count * sizeof(cplx));
    qc_apply(image, part->size, matrix, arity, legs);
    *value = 0;
    for (size_t i = 0; i < count; i++) *value += conj(part->amplitudes[i]) * image[i];
    qc_free(run, image);
    for (int i = 0; i < arity; i++) try_to_split(run, state, wires[i]);
    return true;
}

static const cplx *alone(const qc_state *state, int32_t wire) {
    if (state->lost[wire]) return NULL;
    if (state->chain) return qc_chain_alone(state->chain, wire);
    return state->at[wire]->size == 1 ? state->at[wire]->amplitudes : NULL;
}

static void apply_wide_to_chain(qc_run *run, qc_state *state, const qc_gate *gate, const int32_t *wires, bool inverse) {
    cplx *matrix = gate->arity <= QC_CHAIN_ARITY ? QC_NEW(run, cplx, qc_entries(gate->arity)) : NULL;
    if (matrix) {
        int rows[QC_CHAIN_ARITY];
        for (int i = 0; i < gate->arity; i++) rows[i] = gate->arity + i;
        qc_identity(matrix, gate->arity);
        qc_apply_gate(matrix, 2 * gate->arity, gate, rows, inverse);
    }
    apply_to_chain(state, matrix, gate->arity, wires);
    qc_free(run, matrix);
}

/* Controls that stand alone in a basis state are read, not joined. */
static void apply_wide(qc_run *run, qc_state *state, const qc_gate *gate, const int32_t *renamed, bool inverse) {
    int32_t *wires = QC_NEW(run, int32_t, gate->arity);
    qc_gate rest = *gate;
    rest.arity = 0;
    bool fires = true;
    qc_spend(run, 20 * (int64_t)gate->arity);
    for (int i = 0; i < gate->arity && fires; i++) {
        int32_t wire = renamed ? renamed[qc_wires(gate)[i]] : qc_wires(gate)[i];
        if (!state->chain) settle(run, state, wire);
        const cplx *own = i < gate->arity - 1 ? alone(state, wire) : NULL;
        int value = own && qc_norm2(own[1]) > 0.5;
        if (own && cabs(own[!value]) <= QC_CUTOFF) state->error += 2 * cabs(own[!value]), fires = value;
        else QC_APPEND(wires, rest.arity, wire);
    }
    int legs[QC_WIDEST_PART];
    if (fires && state->chain) apply_wide_to_chain(run, state, &rest, wires, inverse);
    qc_part *part = fires && !state->chain ? gather(run, state, rest.arity, wires, legs) : NULL;
    if (part) {
        qc_spend(run, (int64_t)1 << part->size);
        qc_apply_gate(part->amplitudes, part->size, &rest, legs, inverse);
        state->error += 4 * QC_ROUNDOFF;
        for (int i = 0; i < rest.arity; i++) try_to_split(run, state, wires[i]);
    }
    qc_free(run, wires);
}

void qc_state_apply_block(qc_run *run, qc_state *state, const qc_block *block, const int32_t *renamed, bool inverse) {
    const qc_gate *gate = &block->gate;
    if (gate->arity > 2) {
        if (state->names) state->lost_count = state->width;
        else apply_wide(run, state, gate, renamed, inverse);
        return;
    }
    int32_t wires[2];
    for (int i = 0; i < gate->arity; i++) wires[i] = renamed ? renamed[gate->pair[i]] : gate->pair[i];
    cplx matrix[16];
    qc_variant(matrix, block->matrix, gate->arity, inverse, inverse);
    if (gate->shape == QC_SYMBOLIC) state->error = INFINITY;
    else qc_state_apply(run, state, matrix, gate->arity, wires);
}

static void rename_on_tape(qc_run *run, qc_state *state, const int32_t *source) {
    int32_t *names = QC_NEW(run, int32_t, state->width);
    for (int32_t wire = 0; wire < state->width; wire++) names[wire] = state->names[source[wire]];
    qc_free(run, state->names), state->names = names;
}

void qc_state_rename(qc_run *run, qc_state *state, const int32_t *source) {
    if (state->names) return rename_on_tape(run, state, source);
    if (state->chain) return qc_chain_rename(state->chain, source);
    qc_part **at = QC_NEW(run, qc_part *, state->width);
    bool *lost = QC_NEW(run, bool, state->width);
    int *legs = QC_NEW(run, int, state->width);
    for (int32_t wire = 0; wire < state->width; wire++) {
        at[wire] = state->at[source[wire]], lost[wire] = state->lost[source[wire]];
        legs[wire] = leg_of(at[wire], source[wire]);
    }
    for (int32_t wire = 0; wire < state->width; wire++) at[wire]->wires[legs[wire]] = wire;
    qc_free(run, state->at), qc_free(run, state->lost), qc_free(run, legs);
    state->at = at, state->lost = lost;
}
