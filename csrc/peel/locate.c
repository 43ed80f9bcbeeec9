/* Finding a fault. Where the ends meet, the difference has been carried some way from where it arose, and has spread.
 * Sliding it through the gates, one at a time, shrinks it again: it is narrowest at the fault. */
#include "peel/locate.h"

enum { WIDEST_SLID = 8 };

static void widen(qc_run *run, qc_difference *d, int32_t wire) {
    static const cplx IDENTITY[] = {1, 0, 0, 1};
    cplx *wider = QC_NEW(run, cplx, qc_entries(d->size + 1));
    qc_kron(wider, d->matrix, d->size, IDENTITY, 1);
    qc_free(run, d->matrix);
    d->matrix = wider;
    QC_APPEND(d->wires, d->size, wire);
}

/* Drops the wires on which the difference acts less than `noise`, in mean square. */
static void narrow(qc_difference *d, double noise) {
    for (int leg = d->size - 1; leg >= 0 && d->size > 1; leg--) {
        int size = d->size;
        size_t count = qc_entries(size - 1), column = (size_t)1 << leg, row = column << size;
        double action = 0, limit = noise * (1 << size);
        for (size_t i = 0; i < count && action <= limit; i++) {
            const cplx *m = d->matrix + qc_open_bit(qc_open_bit(i, leg), size + leg);
            action += qc_norm2(m[row]) + qc_norm2(m[column]) + qc_norm2(m[0] - m[row + column]) / 2;
        }
        if (action > limit) continue;
        for (size_t i = 0; i < count; i++) {
            const cplx *m = d->matrix + qc_open_bit(qc_open_bit(i, leg), size + leg);
            d->matrix[i] = (m[0] + m[row + column]) / 2;
        }
        memmove(d->wires + leg, d->wires + leg + 1, (--d->size - leg) * sizeof(int32_t));
    }
}

static double mean_square_action(const qc_difference *d) {
    size_t n = (size_t)1 << d->size;
    cplx mean = 0;
    double sum = 0;
    for (size_t i = 0; i < n; i++) mean += d->matrix[i * n + i] / (double)n;
    for (size_t i = 0; i < n * n; i++) sum += qc_norm2(d->matrix[i] - (i % (n + 1) ? 0 : mean));
    return sum / (double)n;
}

typedef struct {
    qc_run *run;
    const qc_ops *ops;
    qc_gate_list gates;
    const int32_t *done; /* by wire: the last gate before the cut */
    double noise;
    int growth; /* how much wider than its narrowest the difference may get on the way */
} track;

static bool touches(const qc_difference *d, const qc_gate *gate) {
    for (int i = 0; i < gate->arity; i++)
        if (qc_leg_of(d->wires, d->size, qc_wires(gate)[i]) >= 0) return true;
    return false;
}

/* Forwards the difference becomes g D g+, and backwards g+ D g. False if it would grow too wide. */
static bool cross(const track *t, qc_difference *d, const qc_gate *gate, bool backwards, int widest) {
    if (gate->shape == QC_SYMBOLIC || gate->arity > widest) return false;
    for (int i = 0; i < gate->arity; i++) {
        if (qc_leg_of(d->wires, d->size, qc_wires(gate)[i]) >= 0) continue;
        if (d->size >= widest) return false;
        widen(t->run, d, qc_wires(gate)[i]);
    }
    qc_spend(t->run, 50 + 4 * (int64_t)qc_entries(d->size));
    for (int rows = 0; rows < 2; rows++) {
        int legs[QC_WIDEST];
        for (int i = 0; i < gate->arity; i++)
            legs[i] = qc_leg_of(d->wires, d->size, qc_wires(gate)[i]) + rows * d->size;
        qc_apply_gate(d->matrix, 2 * d->size, gate, legs, rows == backwards);
    }
    if (gate->arity > 1) narrow(d, t->noise);
    return true;
}

/* Adds a position to the list of the narrowest, or extends the last one if it follows on from that.
 * The gate just crossed began with op `entered` and ended with `crossed`. */
static void note(qc_position *positions, int32_t *count, int32_t room, const qc_difference *d, int32_t entered,
                 int32_t crossed, int32_t next) {
    qc_position *last = *count ? &positions[*count - 1] : NULL;
    if (last && d->size > last->width) return;
    if (last && d->size < last->width) *count = 0, last = NULL;
    if (last && last->after == entered && !memcmp(last->wires, d->wires, d->size * sizeof(int32_t))) {
        last->after = next;
    } else if (*count < room) {
        positions[*count] = (qc_position){crossed, next, d->size, {0}};
        memcpy(positions[*count].wires, d->wires, d->size * sizeof(int32_t));
        ++*count;
    }
}

/* Lists the narrowest stretches from the cut outwards. In each, `before` is the op nearer to the cut. */
static int32_t slide(const track *t, const qc_difference *start, bool backwards, qc_position *positions, int32_t room) {
    qc_difference d = *start;
    d.matrix = QC_NEW(t->run, cplx, qc_entries(d.size));
    memcpy(d.matrix, start->matrix, qc_entries(d.size) * sizeof(cplx));
    int32_t count = 0, entered = -1, crossed = -1;
    int narrowest = d.size;
    for (int32_t step = 0; step <= t->gates.count; step++) {
        int32_t index = backwards ? t->gates.count - 1 - step : step;
        const qc_gate *gate = step < t->gates.count ? &t->gates.at[index] : NULL;
        if (gate && ((index <= t->done[qc_wires(gate)[0]]) != backwards || !touches(&d, gate))) continue;
        if (!gate || crossed < 0 || t->ops->ops[gate->op].origin != t->ops->ops[crossed].origin) {
            note(positions, &count, room, &d, entered, crossed, gate ? gate->op : -1);
            entered = gate ? gate->op : -1;
            if (d.size < narrowest) narrowest = d.size;
        }
        int widest = narrowest + t->growth < WIDEST_SLID ? narrowest + t->growth : WIDEST_SLID;
        if (!gate || !cross(t, &d, gate, backwards, widest)) break;
        crossed = gate->op;
    }
    qc_free(t->run, d.matrix);
    return count;
}

int32_t qc_slide_from(qc_run *run, const qc_ops *ops, qc_gate_list gates, const int32_t *done, qc_difference *d,
                      int growth, qc_position *positions, int32_t room) {
    double action = mean_square_action(d);
    track t = {run, ops, gates, done, fmin(action / 100, 1e-6 * action + 16 * d->error * d->error), growth};
    narrow(d, t.noise);

    int32_t earlier = slide(&t, d, true, positions, room / 2);
    for (int32_t i = 0; i < (earlier + 1) / 2; i++) {
        qc_position first = positions[i], last = positions[earlier - 1 - i];
        positions[i] = last, positions[i].before = last.after, positions[i].after = last.before;
        qc_position *other = &positions[earlier - 1 - i];
        *other = first, other->before = first.after, other->after = first.before;
    }
    qc_position *forwards = positions + earlier;
    int32_t later = slide(&t, d, false, forwards, room / 2);
    /* A stretch that starts at the cut is open there: it is one with its twin on the other side. */
    if (forwards[-1].after < 0 && forwards->before < 0) {
        forwards[-1].after = forwards->after;
        memmove(forwards, forwards + 1, --later * sizeof *forwards);
    }
    return earlier + later;
}

int32_t qc_peel_slide(qc_run *run, qc_peel *peel, int32_t wire, int side, int growth, qc_position *positions,
                      int32_t room) {
    QC_ENTER(run, 0);
    qc_ints members = {0};
    bool *marks = QC_NEW(run, bool, peel->width);
    qc_difference d = qc_group_difference(run, peel, wire, side, &members, marks);
    int32_t count = 0;
    if (d.matrix) {
        qc_gate_list gates = qc_list_gates(run, &peel->sides[side]);
        int32_t *done = qc_last_gates_before(run, peel, side, QC_FRONT);
        d.error = qc_compounded(peel->lost);
        count = qc_slide_from(run, peel->sides[side].source.ops, gates, done, &d, growth, positions, room);
        qc_free(run, done), qc_free(run, gates.at);
    }
    qc_free(run, d.matrix), qc_free(run, marks), qc_free(run, members.at);
    return count;
}

/* A stop spans the block that would not match and the one before it, since a lone wrong gate shows a block late. */
static void span_stop(const qc_side *side, int end, int32_t index, qc_stop *stop, int s) {
    const qc_block *block = qc_block_at(side, index);
    stop->first[s] = block->gate.op, stop->last[s] = block->last_op;
    for (int i = 0; i < block->gate.arity && i < QC_WIDEST; i++) {
        int32_t wire = stop->wires[s][i] = qc_wires(&block->gate)[i], place = side->starts[wire];
        while (side->queue[place] != index) place++;
        place += end == QC_FRONT ? -1 : 1;
        if (place < side->starts[wire] || place >= side->starts[wire + 1]) continue;
        const qc_block *neighbour = qc_block_at(side, side->queue[place]);
        if (end == QC_FRONT && neighbour->last_op < stop->first[s]) stop->first[s] = neighbour->last_op;
        if (end == QC_BACK && neighbour->gate.op > stop->last[s]) stop->last[s] = neighbour->gate.op;
    }
}

int32_t qc_peel_stops(qc_run *run, const qc_peel *peel, int end, qc_stop *stops, int32_t room) {
    QC_ENTER(run, 0);
    int32_t count = 0;
    for (int tied = 1; tied >= 0 && !count; tied--)
        for (int32_t wire = 0; wire < peel->width && count < room; wire++) {
            const qc_cluster *cluster = peel->ends[end].at[QC_A][wire];
            if (cluster->wires[QC_A][0] != wire || (cluster->size > 1) != tied) continue;
            qc_stop stop = {.first = {-1, -1}, .last = {-1, -1}};
            bool ready = false;
            memset(stop.wires, -1, sizeof stop.wires);
            for (int s = 0; s < 2; s++) {
                const qc_side *side = &peel->sides[s];
                int32_t index = cluster->since[s] >= 0 ? cluster->since[s] : qc_ready(side, end, cluster->wires[s][0]);
                for (int leg = 0; leg < cluster->size && index < 0; leg++)
                    index = qc_head(side, end, cluster->wires[s][leg]);
                if (index >= 0) span_stop(side, end, index, &stop, s);
                ready |= cluster->since[s] >= 0 || qc_ready(side, end, cluster->wires[s][0]) >= 0;
            }
            if (ready) QC_APPEND(stops, count, stop);
        }
    return count;
}
