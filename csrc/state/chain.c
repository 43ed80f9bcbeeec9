#include "state/chain.h"

#include "state/state.h"

/* Entries are indexed by left bond, then the wire's value, then right bond. */
typedef struct {
    int32_t wire, left, right;
    cplx *entries;
} site;

struct qc_chain {
    qc_run *run;
    int32_t width, centre, bond, *place; /* place[wire] is its site */
    site *sites;
    double cutoff, *error;
};

typedef struct {
    int rank;
    cplx *basis, *weights; /* M = weights basis, with orthonormal rows in `basis` */
} row_space;

static cplx inner(const cplx *a, const cplx *b, size_t count) {
    cplx sum = 0;
    for (size_t i = 0; i < count; i++) sum += conj(a[i]) * b[i];
    return sum;
}

/* Gram-Schmidt on the rows, longest first, until what is left is below the cutoff. Consumes the matrix. */
static row_space span_rows(qc_chain *chain, cplx *m, size_t rows, size_t columns, double cutoff) {
    size_t most = rows < columns ? rows : columns;
    row_space space = {0, QC_NEW(chain->run, cplx, most * columns), QC_NEW(chain->run, cplx, most * rows)};
    for (;; space.rank++) {
        qc_spend(chain->run, 60 + 3 * (int64_t)((rows + space.rank) * columns));
        double left = 0, longest = -1;
        cplx *next = space.basis + space.rank * columns, *pivot = m;
        for (size_t row = 0; row < rows; row++) {
            double length = creal(inner(m + row * columns, m + row * columns, columns));
            left += length;
            if (length > longest) longest = length, pivot = m + row * columns;
        }
        if ((size_t)space.rank == most || (space.rank && left <= cutoff * cutoff)) {
            *chain->error += sqrt(left) + 8 * (double)(space.rank + 1) * (double)(rows + columns) * QC_ROUNDOFF;
            break;
        }
        memcpy(next, pivot, columns * sizeof *next);
        for (const cplx *old = space.basis; old < next; old += columns) { /* once more, to keep them orthogonal */
            cplx part = inner(old, next, columns);
            for (size_t i = 0; i < columns; i++) next[i] -= part * old[i];
        }
        double length = qc_length(next, columns);
        for (size_t i = 0; i < columns; i++) next[i] = length > 0 ? next[i] / length : i == 0;
        for (size_t row = 0; row < rows; row++) {
            cplx part = space.weights[row * most + space.rank] = inner(next, m + row * columns, columns);
            for (size_t i = 0; i < columns; i++) m[row * columns + i] -= part * next[i];
        }
    }
    for (size_t row = 1; row < rows; row++)
        memmove(space.weights + row * space.rank, space.weights + row * most, space.rank * sizeof(cplx));
    qc_free(chain->run, m);
    return space;
}

static cplx *product(qc_chain *chain, const cplx *a, const cplx *b, size_t rows, size_t shared, size_t columns) {
    qc_spend(chain->run, 40 + (int64_t)(rows * shared * columns));
    cplx *out = QC_NEW(chain->run, cplx, rows * columns);
    for (size_t row = 0; row < rows; row++)
        for (size_t k = 0; k < shared; k++)
            for (size_t i = 0; i < columns; i++) out[row * columns + i] += a[row * shared + k] * b[k * columns + i];
    *chain->error += 1.5 * (double)(shared + 2) * sqrt((double)shared) * QC_ROUNDOFF;
    return out;
}

/* Consumes the matrix. */
static cplx *transposed(qc_chain *chain, cplx *m, size_t rows, size_t columns) {
    cplx *out = QC_NEW(chain->run, cplx, rows * columns);
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++) out[column * rows + row] = m[row * columns + column];
    qc_free(chain->run, m);
    return out;
}

static void replace(qc_chain *chain, site *s, cplx *entries) { qc_free(chain->run, s->entries), s->entries = entries; }

static void move_centre(qc_chain *chain, int32_t target) {
    while (chain->centre > target) {
        site *s = &chain->sites[chain->centre], *next = s - 1;
        chain->centre--;
        if (s->left == 1) continue; /* a normalised site is an isometry already */
        row_space space = span_rows(chain, s->entries, s->left, 2 * s->right, chain->cutoff);
        replace(chain, next, product(chain, next->entries, space.weights, 2 * next->left, s->left, space.rank));
        s->entries = space.basis, s->left = next->right = space.rank;
        qc_free(chain->run, space.weights);
    }
    while (chain->centre < target) {
        site *s = &chain->sites[chain->centre], *next = s + 1;
        chain->centre++;
        if (s->right == 1) continue;
        row_space space = span_rows(chain, transposed(chain, s->entries, 2 * s->left, s->right), s->right, 2 * s->left,
                                    chain->cutoff);
        cplx *weights = transposed(chain, space.weights, s->right, space.rank);
        replace(chain, next, product(chain, weights, next->entries, space.rank, s->right, 2 * next->right));
        s->entries = transposed(chain, space.basis, space.rank, 2 * s->left), s->right = next->left = space.rank;
        qc_free(chain->run, weights);
    }
}

/* Applies a matrix, whose leg i is the site first + legs[i], to adjacent sites. */
static bool update(qc_chain *chain, int32_t first, int count, const cplx *matrix, const int *legs) {
    move_centre(chain, chain->centre < first            ? first
                       : chain->centre >= first + count ? first + count - 1
                                                        : chain->centre);
    site *sites = chain->sites + first;
    size_t left = sites[0].left, right = sites[count - 1].right, values = (size_t)1 << count;
    for (int i = 1; i < count; i++) {
        replace(chain, sites,
                product(chain, sites->entries, sites[i].entries, left << i, sites[i].left, 2 * sites[i].right));
        replace(chain, sites + i, NULL);
    }
    size_t order[1 << QC_CHAIN_ARITY];
    int bits[QC_CHAIN_ARITY];
    for (int i = 0; i < count; i++) bits[i] = count - 1 - legs[i];
    qc_offsets(bits, count, order);
    qc_spend(chain->run, (int64_t)(left * values * values * right));
    cplx *whole = QC_NEW(chain->run, cplx, left * values * right);
    for (size_t l = 0; l < left; l++)
        for (size_t entry = 0; entry < values * values; entry++) {
            cplx *to = whole + (l * values + order[entry / values]) * right;
            const cplx *from = sites->entries + (l * values + order[entry % values]) * right;
            for (size_t r = 0; r < right && matrix[entry] != 0; r++) to[r] += matrix[entry] * from[r];
        }
    *chain->error += qc_product_error(count) * sqrt((double)(left + right));
    bool fits = true;
    for (int i = count - 1; i > 0 && fits; i--) {
        row_space space = span_rows(chain, whole, left << i, 2 * right, chain->cutoff);
        sites[i].entries = space.basis, sites[i].left = sites[i - 1].right = space.rank;
        whole = space.weights, right = space.rank, fits = space.rank <= chain->bond;
    }
    replace(chain, sites, whole);
    chain->centre = first;
    return fits;
}

static bool exchange(qc_chain *chain, int32_t first) {
    static const cplx SWAP[16] = {1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1};
    site *s = chain->sites + first;
    int32_t wire = s[0].wire;
    s[0].wire = s[1].wire, s[1].wire = wire;
    chain->place[s[0].wire] = first, chain->place[wire] = first + 1;
    return update(chain, first, 2, SWAP, (int[]){0, 1});
}

/* A wire that stands alone can be put down anywhere, with the bond there passing through it. */
static void carry(qc_chain *chain, int32_t from, int32_t to) {
    site moved = chain->sites[from];
    int step = to > from ? 1 : -1;
    if (chain->centre == from) move_centre(chain, from + step);
    qc_spend(chain->run, 50 + 2 * (int64_t)(to - from) * step);
    for (int32_t at = from; at != to; at += step) {
        chain->sites[at] = chain->sites[at + step];
        chain->place[chain->sites[at].wire] = at;
    }
    if ((chain->centre - from) * step > 0 && (to - chain->centre) * step >= 0) chain->centre -= step;
    int32_t bond = step > 0 ? chain->sites[to - 1].right : chain->sites[to + 1].left;
    cplx *entries = QC_NEW(chain->run, cplx, 2 * (size_t)bond * bond);
    for (int32_t i = 0; i < 2 * bond; i++) entries[(size_t)i * bond + i / 2] = moved.entries[i % 2];
    qc_free(chain->run, moved.entries);
    chain->place[moved.wire] = to;
    chain->sites[to] = (site){moved.wire, bond, bond, entries};
}

const cplx *qc_chain_alone(const qc_chain *chain, int32_t wire) {
    const site *s = &chain->sites[chain->place[wire]];
    return s->left == 1 && s->right == 1 ? s->entries : NULL;
}

bool qc_chain_apply(qc_chain *chain, const cplx *matrix, int arity, const int32_t *wires) {
    if (arity == 1) { /* a unitary on its wire keeps a site an isometry, so the centre can stay where it is */
        int32_t centre = chain->centre;
        chain->centre = chain->place[wires[0]];
        update(chain, chain->centre, 1, matrix, (int[]){0});
        chain->centre = centre;
        return true;
    }
    int anchor = 0, legs[QC_CHAIN_ARITY];
    while (anchor < arity - 1 && qc_chain_alone(chain, wires[anchor])) anchor++;
    int32_t first = chain->place[wires[anchor]], count = 1;
    for (int i = 0; i < arity; i++) {
        if (i == anchor) continue;
        int32_t at = chain->place[wires[i]];
        bool on_left = at < first;
        if (qc_chain_alone(chain, wires[i])) {
            int32_t left = chain->sites[first].left, right = chain->sites[first + count - 1].right;
            bool goes_left = left == right ? on_left : left < right;
            int32_t to = (goes_left ? first : first + count) - on_left;
            if (to != at) carry(chain, at, to);
        }
        for (at = chain->place[wires[i]]; on_left && at < first - 1; at++)
            if (!exchange(chain, at)) return false;
        for (; !on_left && at > first + count; at--)
            if (!exchange(chain, at - 1)) return false;
        first -= on_left, count++;
    }
    for (int i = 0; i < arity; i++) legs[i] = chain->place[wires[i]] - first;
    return update(chain, first, arity, matrix, legs);
}

qc_chain *qc_chain_new(qc_run *run, int32_t width, int bond, double cutoff, double *error) {
    qc_chain *chain = QC_NEW(run, qc_chain, 1);
    *chain = (qc_chain){run, width, 0, bond, QC_NEW(run, int32_t, width), QC_NEW(run, site, width), cutoff, error};
    for (int32_t wire = 0; wire < width; wire++) {
        chain->place[wire] = wire;
        chain->sites[wire] = (site){wire, 1, 1, QC_NEW(run, cplx, 2)};
        chain->sites[wire].entries[0] = 1;
    }
    return chain;
}

void qc_chain_free(qc_chain *chain) {
    for (int32_t at = 0; at < chain->width; at++) qc_free(chain->run, chain->sites[at].entries);
    qc_free(chain->run, chain->sites), qc_free(chain->run, chain->place), qc_free(chain->run, chain);
}

void qc_chain_rename(qc_chain *chain, const int32_t *source) {
    for (int32_t wire = 0; wire < chain->width; wire++) chain->sites[chain->place[source[wire]]].wire = wire;
    for (int32_t at = 0; at < chain->width; at++) chain->place[chain->sites[at].wire] = at;
}

/* Keeps one state of the wire in rows indexed by a row and the wire's value. Returns the weight of the other. */
static double keep_state(cplx *m, size_t rows, size_t columns, char *character) {
    if (*character == '?') {
        double weights[2] = {0};
        for (size_t row = 0; row < 2 * rows; row++) weights[row % 2] += pow(qc_length(m + row * columns, columns), 2);
        *character = weights[1] > weights[0] ? '1' : '0';
    }
    const cplx *onto = qc_basis_state(*character);
    double dropped = 0;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < columns; i++) {
            cplx a = m[2 * row * columns + i], b = m[(2 * row + 1) * columns + i];
            dropped += qc_norm2(onto[0] * b - onto[1] * a);
            m[row * columns + i] = conj(onto[0]) * a + conj(onto[1]) * b;
        }
    return dropped;
}

/* Sweeps from the first site of the event to its last, carrying only what the sites further on can tell apart. */
qc_projection qc_chain_project(qc_chain *chain, char *event) {
    int32_t first = 0, last = chain->width - 1;
    while (first < last && event[chain->sites[first].wire] == 'x') first++;
    while (first < last && event[chain->sites[last].wire] == 'x') last--;
    move_centre(chain, first);
    size_t rows = chain->sites[first].left, columns = rows;
    cplx *carried = QC_NEW(chain->run, cplx, rows * rows);
    for (size_t i = 0; i < rows; i++) carried[i * rows + i] = 1;
    qc_projection p = {0};
    for (const site *s = chain->sites + first; s <= chain->sites + last; s++) {
        cplx *next = product(chain, carried, s->entries, rows, columns, 2 * s->right);
        qc_free(chain->run, carried);
        carried = next, columns = s->right;
        if (event[s->wire] != 'x') p.dropped += keep_state(carried, rows, columns, &event[s->wire]);
        else rows *= 2;
        if (rows <= columns) continue;
        row_space space = span_rows(chain, transposed(chain, carried, rows, columns), columns, rows, 1e-16);
        rows = space.rank;
        carried = transposed(chain, space.weights, columns, rows);
        qc_free(chain->run, space.basis);
    }
    p.kept = pow(qc_length(carried, rows * columns), 2), p.overlap = carried[0];
    qc_free(chain->run, carried);
    return p;
}
