#include "frame/small.h"

static int x_of(int code) { return (code & 1) | (code >> 1 & 2); }
static int z_of(int code) { return x_of(code >> 1); }

/* The code takes |column> to this times |column ^ x>. */
static cplx entry(int code, int column) {
    static const cplx POWERS[] = {1, I, -1, -I};
    static const int BITS[] = {0, 1, 1, 2};
    return POWERS[(BITS[x_of(code) & z_of(code)] + 2 * BITS[z_of(code) & column]) & 3];
}

qc_small qc_small_of(const qc_local *first, const qc_local *second) {
    qc_small m = {.legs = second ? 2 : 1};
    if (second) qc_kron(m.at, first->at, 1, second->at, 1);
    else memcpy(m.at, first->at, sizeof first->at);
    return m;
}

static cplx phase_of(const qc_deed *deed, bool inverted) {
    static const cplx POWERS[] = {1, I, -1, -I};
    cplx phase = POWERS[deed->quarter_turns];
    if (deed->radians != 0) phase *= CMPLX(cos(deed->radians), sin(deed->radians));
    return inverted ? conj(phase) : phase;
}

double qc_small_apply(qc_small *m, qc_reading reading, const qc_scene *block) {
    const qc_deed *deeds = reading.script->deeds.at + block->first;
    int bits = 2 * m->legs, rounded = 0;
    for (int32_t i = 0; i < block->count; i++) {
        const qc_deed *deed = &deeds[reading.inverted ? block->count - 1 - i : i];
        int own = m->legs + deed->leg, other = m->legs + !deed->leg;
        switch (deed->kind) {
        case QC_DO_H: qc_apply_hadamard(m->at, bits, own), rounded++; break;
        case QC_DO_X: qc_apply_flip(m->at, bits, 0, own); break;
        case QC_DO_CX: qc_apply_flip(m->at, bits, 1u << own, other); break;
        case QC_DO_CZ: qc_apply_phase(m->at, bits, 1u << own | 1u << other, -1); break;
        case QC_DO_SWAP:
            for (int j = 0; j < 3; j++) qc_apply_flip(m->at, bits, 4u << j % 2, 3 - j % 2);
            break;
        default:
            assert(deed->kind == QC_DO_TURN);
            qc_apply_phase(m->at, bits, 1u << own, phase_of(deed, reading.inverted));
            rounded += deed->radians != 0;
        }
    }
    return rounded * QC_DEED_ROUNDING;
}

qc_small qc_small_adjoint(const qc_small *m) {
    qc_small adjoint = {.legs = m->legs};
    qc_variant(adjoint.at, m->at, m->legs, true, true);
    return adjoint;
}

qc_small qc_small_times_code(const qc_small *m, int code) {
    qc_small product = {.legs = m->legs};
    int size = 1 << m->legs;
    for (int column = 0; column < size; column++)
        for (int row = 0; row < size; row++)
            product.at[row * size + column] = m->at[row * size + (column ^ x_of(code))] * entry(code, column);
    return product;
}

void qc_small_undo(qc_small *m, int code, double radians) {
    qc_small turned = qc_small_times_code(m, code);
    double c = cos(radians / 2), s = sin(radians / 2);
    for (size_t i = 0; i < qc_entries(m->legs); i++)
        m->at[i] = c * m->at[i] + s * CMPLX(-cimag(turned.at[i]), creal(turned.at[i]));
}

void qc_small_undo_swap(qc_small *m) {
    for (int j = 0; j < 3; j++) qc_apply_flip(m->at, 4, 1u << j % 2, 1 - j % 2);
}

void qc_small_image(const qc_small *m, int code, double *coefficients) {
    int size = 1 << m->legs;
    cplx image[16] = {0};
    for (int k = 0; k < size; k++)
        for (int row = 0; row < size; row++) {
            cplx left = conj(m->at[(k ^ x_of(code)) * size + row]) * entry(code, k);
            for (int column = 0; column < size; column++) image[row * size + column] += left * m->at[k * size + column];
        }
    for (int p = 0; p < QC_CODES; p++) {
        coefficients[p] = 0;
        for (int row = 0; row < size && p < size * size; row++)
            coefficients[p] += creal(image[row * size + (row ^ x_of(p))] * entry(p, row)) / size;
    }
}

static qc_local special_unitary(const cplx *m) {
    cplx unwind = conj(csqrt(m[0] * m[3] - m[1] * m[2]));
    cplx a = m[0] * unwind + conj(m[3] * unwind), b = m[2] * unwind - conj(m[1] * unwind);
    double length = sqrt(qc_norm2(a) + qc_norm2(b));
    if (!(length > 1e-3)) return (qc_local){{1, 0, 0, 1}};
    a /= length, b /= length;
    return (qc_local){{a, -conj(b), b, conj(a)}};
}

/* The best gate on one leg, given that on the other. */
static qc_local partner_of(const qc_small *m, int leg, const cplx *other) {
    cplx sum[4] = {0};
    for (int i = 0; i < 16; i++) {
        int own = (i >> (1 + leg) & 2) | (i >> leg & 1), rest = (i >> (2 - leg) & 2) | (i >> (1 - leg) & 1);
        sum[own] += m->at[i] * conj(other[rest]);
    }
    return special_unitary(sum);
}

void qc_small_factor(const qc_small *m, qc_local *factors) {
    if (m->legs == 1) {
        factors[0] = special_unitary(m->at);
        return;
    }
    int largest = 0;
    for (int i = 1; i < 16; i++)
        if (qc_norm2(m->at[i]) > qc_norm2(m->at[largest])) largest = i;
    const cplx *slice = m->at + (largest & 5);
    factors[0] = partner_of(m, 0, (cplx[]){slice[0], slice[2], slice[8], slice[10]});
    factors[1] = partner_of(m, 1, factors[0].at);
}

qc_apart qc_small_distance(qc_run *run, const qc_small *a, const qc_small *b, bool any_phase) {
    size_t count = qc_entries(a->legs);
    cplx overlap = 0, gap[16];
    for (size_t i = 0; i < count; i++) overlap += a->at[i] * conj(b->at[i]);
    cplx phase = any_phase ? qc_unit(overlap) : 1; /* the best for the Frobenius norm */
    for (size_t i = 0; i < count; i++) gap[i] = a->at[i] - phase * b->at[i];
    double length = qc_length(gap, count);
    double high = length > 1e-13 ? fmin(length, qc_norm_bound(run, gap, a->legs, 1e-13)) : length;
    return (qc_apart){fmin(length / sqrt(1 << a->legs), high), high};
}
