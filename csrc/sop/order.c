/* Variable orders, and an estimate of the diagram that each gives.
 *
 * Below a level, f depends on the variables above it through a few signals: for each later variable the parity of its
 * neighbours, each unfinished parity, and the variables of each unfinished monomial. With s independent signals and
 * modulus r, that level has at most r 2^s nodes. So take a matrix over GF(2) with a row for each variable and a column
 * for each signal, and follow the rank of the placed rows on the open columns.
 */
#include <math.h>
#include <stdlib.h>

#include "sop/sum.h"

enum { MOST_RANK = 48, LONG_MONOMIAL = 5 };
static const double HOPELESS = 1e18;

typedef struct {
    qc_ints row;    /* its columns */
    qc_ints closes; /* the columns that stay open until it is placed */
    bool placed;
} vertex;

/* Rows in reduced echelon form. */
typedef struct {
    uint64_t *rows;
    int32_t pivots[MOST_RANK + 2], rank;
} basis;

typedef struct {
    qc_run *run;
    int32_t count, words;
    vertex *vertices;
    qc_ints awaited; /* for each column, how many times it is in `closes` of an unplaced variable */
    uint64_t *open;
    basis now, trial;
    double residue_bits;
} sweep;

static bool has(const uint64_t *row, int32_t column) { return row[column / 64] >> column % 64 & 1; }
static void flip(uint64_t *row, int32_t column) { row[column / 64] ^= (uint64_t)1 << column % 64; }

static void await(sweep *s, int32_t column, int32_t v) {
    QC_PUSH(s->run, s->vertices[v].closes, column);
    s->awaited.at[column]++;
}

/* Column v is the parity of v's neighbours, and column count + v is v itself. */
static void add_signals(sweep *s, const qc_term *term, const int32_t *variables, bool sign) {
    if (term->size == 2 && sign && !term->parity) {
        for (int i = 0; i < 2; i++) QC_PUSH(s->run, s->vertices[variables[i]].row, variables[!i]);
    } else if (term->parity || term->size >= LONG_MONOMIAL) {
        QC_PUSH(s->run, s->awaited, 0);
        for (int32_t i = 0; i < term->size; i++) {
            QC_PUSH(s->run, s->vertices[variables[i]].row, s->awaited.count - 1);
            await(s, s->awaited.count - 1, variables[i]);
        }
    } else {
        for (int32_t i = 0; i < term->size; i++)
            for (int32_t j = 0; j < term->size; j++)
                if (i != j) await(s, s->count + variables[i], variables[j]);
    }
    qc_spend(s->run, 40 * (int64_t)term->size);
}

static sweep sweep_new(qc_run *run, const qc_sum *sum) {
    sweep s = {.run = run, .count = sum->places.count, .vertices = QC_NEW(run, vertex, sum->places.count)};
    qc_turn unit = sum->ring->modulus;
    for (int32_t column = 0; column < 2 * s.count; column++) QC_PUSH(run, s.awaited, 0);
    for (int32_t v = 0; v < s.count; v++) {
        await(&s, v, v);
        s.awaited.at[s.count + v] += sum->tagged && sum->places.at[v].name; /* a tag is a signal to the end */
        QC_PUSH(run, s.vertices[v].row, s.count + v);
    }
    for (int32_t i = 0; i < sum->terms.count; i++) {
        const qc_term *term = &sum->terms.at[i];
        unit = term->phase.rest ? 1 : qc_turn_gcd(term->phase.turn, unit);
        add_signals(&s, term, qc_variables(sum, term), qc_clifford(sum->ring, term->phase) == 2);
    }
    s.residue_bits = sum->tagged ? 1 : log2((double)(sum->ring->modulus / unit));
    s.words = s.awaited.count / 64 + 1;
    s.open = QC_NEW(run, uint64_t, s.words);
    s.now.rows = QC_NEW(run, uint64_t, (size_t)s.words * (MOST_RANK + 2));
    s.trial.rows = QC_NEW(run, uint64_t, (size_t)s.words * (MOST_RANK + 2));
    for (int32_t column = 0; column < s.awaited.count; column++)
        if (s.awaited.at[column]) flip(s.open, column);
    return s;
}

static void sweep_free(sweep *s) {
    for (int32_t v = 0; v < s->count; v++) {
        qc_free(s->run, s->vertices[v].row.at);
        qc_free(s->run, s->vertices[v].closes.at);
    }
    void *blocks[] = {s->vertices, s->awaited.at, s->open, s->now.rows, s->trial.rows};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) qc_free(s->run, blocks[i]);
}

static uint64_t *row_of(const sweep *s, const basis *b, int32_t index) { return b->rows + (size_t)index * s->words; }

static void add_row(const sweep *s, uint64_t *restrict to, const uint64_t *restrict from) {
    for (int32_t w = 0; w < s->words; w++) to[w] ^= from[w];
}

/* Takes the row after the last into the basis, if it is independent on the open columns. */
static void absorb(const sweep *s, basis *b) {
    uint64_t *row = row_of(s, b, b->rank);
    for (int32_t i = 0; i < b->rank; i++)
        if (has(row, b->pivots[i])) add_row(s, row, row_of(s, b, i));
    for (int32_t w = s->words - 1; w >= 0; w--) {
        if (!(row[w] & s->open[w])) continue;
        int32_t pivot = 64 * w + 63 - __builtin_clzll(row[w] & s->open[w]);
        for (int32_t i = 0; i < b->rank; i++)
            if (has(row_of(s, b, i), pivot)) add_row(s, row_of(s, b, i), row);
        QC_APPEND(b->pivots, b->rank, pivot);
        return;
    }
}

static void count_down(sweep *s, int32_t v, int change) {
    const qc_ints *closes = &s->vertices[v].closes;
    for (int32_t i = 0; i < closes->count; i++) {
        int32_t *awaited = &s->awaited.at[closes->at[i]];
        if (!*awaited || !(*awaited + change)) flip(s->open, closes->at[i]);
        *awaited += change;
    }
}

/* Leaves in s->trial the basis with v placed, and v's columns closed. */
static void try_next(sweep *s, int32_t v) {
    basis *b = &s->trial;
    size_t bytes = s->words * sizeof *b->rows;
    count_down(s, v, -1);
    b->rank = 0;
    for (int lost = 0; lost < 2; lost++) {
        for (int32_t i = 0; i < s->now.rank; i++) {
            if (has(s->open, s->now.pivots[i]) == lost) continue;
            memcpy(row_of(s, b, b->rank), row_of(s, &s->now, i), bytes);
            if (lost) absorb(s, b);
            else QC_APPEND(b->pivots, b->rank, s->now.pivots[i]);
        }
    }
    const qc_ints *columns = &s->vertices[v].row;
    memset(row_of(s, b, b->rank), 0, bytes);
    for (int32_t i = 0; i < columns->count; i++) flip(row_of(s, b, b->rank), columns->at[i]);
    absorb(s, b);
    int64_t entries = columns->count + s->vertices[v].closes.count;
    qc_spend(s->run, 30 + (b->rank + 1) * (int64_t)(12 + s->words) + 2 * entries);
}

/* Places v, and returns the estimate for the level below it. */
static double place(sweep *s, int32_t v, int32_t level) {
    try_next(s, v);
    basis spare = s->now;
    s->now = s->trial;
    s->trial = spare;
    s->vertices[v].placed = true;
    return s->now.rank > MOST_RANK ? HOPELESS : exp2(fmin(level + 1, s->now.rank + fmin(s->residue_bits, 60)));
}

typedef struct {
    double major, minor;
    int32_t variable;
} sort_key;

static int by_key(const void *left, const void *right) {
    const sort_key *a = left, *b = right;
    if (a->major != b->major) return a->major < b->major ? -1 : 1;
    return a->minor != b->minor ? (a->minor < b->minor ? -1 : 1) : a->variable - b->variable;
}

static double fixed(qc_run *run, const qc_sum *sum, int by_qubit, int32_t *order) {
    sweep s = sweep_new(run, sum);
    sort_key *keys = QC_NEW(run, sort_key, s.count);
    for (int32_t v = 0; v < s.count; v++) {
        qc_place at = sum->places.at[v];
        keys[v] = by_qubit ? (sort_key){at.wire, at.time, v} : (sort_key){at.time, at.wire, v};
    }
    qsort(keys, s.count, sizeof *keys, by_key);
    double nodes = 1;
    for (int32_t level = 0; level < s.count; level++) {
        order[level] = keys[level].variable;
        if (nodes < HOPELESS) nodes += place(&s, order[level], level);
    }
    qc_free(run, keys);
    sweep_free(&s);
    return nodes;
}

double qc_order_fixed(qc_run *run, const qc_sum *sum, int by_qubit, int32_t *order) {
    QC_ENTER(run, 0);
    return fixed(run, sum, by_qubit, order);
}

/* The unplaced variable that leaves the least rank. Ties go to one that the placed variables wait for most. */
static int32_t best_next(sweep *s, const int32_t *order, const uint64_t *live) {
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t i = 0; i < s->count; i++) {
        const vertex *it = &s->vertices[order[i]];
        if (it->placed) continue;
        double pull = 0;
        for (int32_t j = 0; j < it->closes.count; j++)
            if (has(live, it->closes.at[j])) pull += 1.0 / s->awaited.at[it->closes.at[j]];
        for (int32_t j = 0; j < it->row.count; j++)
            pull += has(live, it->row.at[j]) ? 0.1 : -0.1 * has(s->open, it->row.at[j]);
        qc_spend(s->run, 5 + 3 * (int64_t)(it->closes.count + it->row.count));
        try_next(s, order[i]);
        count_down(s, order[i], 1);
        double score = s->trial.rank - 0.4 * pull / (1 + fabs(pull));
        if (score < least) best = order[i], least = score;
    }
    return best;
}

static double greedy(qc_run *run, const qc_sum *sum, int32_t start, double bound, int32_t *order) {
    sweep s = sweep_new(run, sum);
    int32_t *chosen = QC_NEW(run, int32_t, s.count);
    uint64_t *live = QC_NEW(run, uint64_t, s.words); /* the open columns that the placed rows reach */
    double nodes = 1;
    bound = fmin(bound, HOPELESS);
    for (int32_t level = 0; level < s.count && nodes < bound; level++) {
        chosen[level] = level ? best_next(&s, order, live) : order[start];
        nodes += place(&s, chosen[level], level);
        memset(live, 0, s.words * sizeof *live);
        for (int32_t i = 0; i < s.now.rank; i++)
            for (int32_t w = 0; w < s.words; w++) live[w] |= row_of(&s, &s.now, i)[w] & s.open[w];
    }
    if (nodes < bound) memcpy(order, chosen, s.count * sizeof *order);
    qc_free(run, chosen);
    qc_free(run, live);
    sweep_free(&s);
    return fmin(nodes, bound);
}

double qc_order_greedy(qc_run *run, const qc_sum *sum, int32_t start, double nodes, int32_t *order) {
    QC_ENTER(run, 0);
    return greedy(run, sum, start, nodes, order);
}
