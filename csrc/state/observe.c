/* Reading a state: overlaps and probabilities. */
#include "state/state.h"

/* Projects each wire of a part onto its character's state, unless that is x or the wire is lost. */
static qc_projection project(qc_run *run, const qc_state *state, const qc_part *part, const char *event) {
    assert(!part->waiting.count);
    size_t count = (size_t)1 << part->size;
    qc_spend(run, 30 + 4 * (int64_t)count);
    cplx pair[2], *buffer = count > 2 ? QC_NEW(run, cplx, count / 2) : pair;
    const cplx *v = part->amplitudes;
    qc_projection p = {0};
    for (int leg = part->size; leg--;) {
        int32_t wire = part->wires[leg];
        if (event[wire] == 'x' || state->lost[wire]) continue;
        const cplx *onto = qc_basis_state(event[wire]);
        count /= 2;
        for (size_t n = 0; n < count; n++) {
            cplx a = v[qc_open_bit(n, leg)], b = v[qc_open_bit(n, leg) + ((size_t)1 << leg)];
            p.dropped += qc_norm2(onto[0] * b - onto[1] * a);
            buffer[n] = conj(onto[0]) * a + conj(onto[1]) * b;
        }
        v = buffer;
    }
    p.kept = pow(qc_length(v, count), 2), p.overlap = v[0];
    if (buffer != pair) qc_free(run, buffer);
    return p;
}

/* Normalising the state doubles its error, and reading it rounds a little more. */
double qc_state_error(const qc_state *state) { return 2 * expm1(state->error + 16 * state->width * QC_ROUNDOFF); }

int32_t qc_state_lost(const qc_state *state) { return state->lost_count; }

static qc_projection project_chain(qc_run *run, const qc_state *state, const char *event) {
    char *copy = memcpy(QC_NEW(run, char, state->width), event, state->width);
    qc_projection p = state->lost_count ? (qc_projection){1, 0, 1} : qc_chain_project(state->chain, copy);
    qc_free(run, copy);
    return p;
}

qc_probe qc_state_compare(qc_run *run, qc_state *state, const char *product) {
    qc_state_settle(run, state);
    double log_kept = 0;
    cplx phase = 1;
    for (int32_t wire = 0; wire < state->width; wire++) {
        if (state->chain ? wire > 0 : state->at[wire]->wires[0] != wire) continue;
        qc_projection p =
            state->chain ? project_chain(run, state, product) : project(run, state, state->at[wire], product);
        double total = p.kept + p.dropped;
        log_kept += p.dropped < p.kept ? log1p(-p.dropped / total) : log(p.kept / total);
        phase *= qc_unit(p.overlap);
    }
    double size = exp(log_kept / 2), distance = sqrt(fmax(0, -2 * expm1(log_kept / 2)));
    double error = qc_state_error(state) + 1e-8 * distance;
    return (qc_probe){size * creal(phase), size * cimag(phase), distance, error, !state->lost_count, 0};
}

/* One pass gives the weights of every leg. The low legs are summed across runs of amplitudes, the others by run. */
static void weigh_legs(qc_run *run, qc_part *part) {
    enum { RUN_BITS = 8 };
    assert(!part->waiting.count);
    int low = part->size < RUN_BITS ? part->size : RUN_BITS;
    size_t length = (size_t)1 << low;
    qc_spend(run, 500 + ((int64_t)1 << part->size));
    part->weights = qc_alloc(run, part->size, sizeof *part->weights);
    double across[1 << RUN_BITS] = {0};
    for (size_t start = 0; start < (size_t)1 << part->size; start += length) {
        double sum = 0;
        for (size_t i = 0; i < length; i++) {
            double weight = qc_norm2(part->amplitudes[start + i]);
            across[i] += weight, sum += weight;
        }
        for (int leg = low; leg < part->size; leg++) part->weights[leg][start >> leg & 1] += sum;
    }
    for (size_t i = 0; i < length; i++)
        for (int leg = 0; leg < low; leg++) part->weights[leg][i >> leg & 1] += across[i];
}

/* The probability of an event that looks at `leg` of this part, and at none before it. */
static double probability_in(qc_run *run, const qc_state *state, qc_part *part, int leg, const char *event) {
    char wanted = event[part->wires[leg]];
    bool one_bit = part->size >= QC_BATCH_FROM && (wanted == '0' || wanted == '1');
    for (int later = leg + 1; later < part->size; later++) one_bit &= event[part->wires[later]] == 'x';
    if (!one_bit) {
        qc_projection p = project(run, state, part, event);
        return p.kept / (p.kept + p.dropped);
    }
    if (!part->weights) weigh_legs(run, part);
    return part->weights[leg][wanted - '0'] / (part->weights[leg][0] + part->weights[leg][1]);
}

static bool measure(qc_run *run, const qc_state *state, const char *event, double *probability) {
    if (state->chain) {
        qc_projection p = project_chain(run, state, event);
        *probability = p.kept / (p.kept + p.dropped);
        return !state->lost_count;
    }
    *probability = 1;
    for (int32_t wire = 0; wire < state->width; wire++) {
        if (event[wire] == 'x') continue;
        if (state->lost[wire]) return false;
        qc_part *part = state->at[wire];
        int leg = 0;
        while (event[part->wires[leg]] == 'x') leg++;
        if (part->wires[leg] != wire) continue;
        *probability *= probability_in(run, state, part, leg, event);
    }
    return true;
}

int qc_state_probability(qc_run *run, const qc_state *state, const char *event, double *probability) {
    QC_ENTER(run, 0);
    qc_spend(run, state->width);
    return measure(run, state, event, probability);
}

void qc_state_likeliest(qc_run *run, const qc_state *state, char *event) {
    QC_ENTER(run, );
    if (state->chain && !state->lost_count) qc_chain_project(state->chain, event);
    for (int32_t wire = 0; wire < state->width; wire++)
        if (state->lost[wire] && event[wire] == '?') event[wire] = 'x';
    for (int32_t wire = 0; wire < state->width && !state->chain; wire++) {
        const qc_part *part = state->at[wire];
        if (part->wires[0] != wire) continue;
        qc_spend(run, (int64_t)1 << part->size);
        size_t best = 0;
        for (size_t i = 1; i < (size_t)1 << part->size; i++)
            if (qc_norm2(part->amplitudes[i]) > qc_norm2(part->amplitudes[best])) best = i;
        for (int leg = 0; leg < part->size; leg++) {
            int32_t other = part->wires[leg];
            if (event[other] == '?') event[other] = (char)('0' + (best >> leg & 1));
        }
    }
}
