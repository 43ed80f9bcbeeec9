/* The schedule at one end: every move that is free, then the one that throws least away, then the smallest that ties.
 */
#include "peel/move.h"

static const double FREE = 1e-11; /* a coupling this weak is rounding */
enum { MEMO = 1024 };

typedef struct {
    double rank;
    int32_t side, wire;
    uint64_t signature;
} option;

typedef struct {
    qc_run *run;
    qc_peel *peel;
    int end, largest, ties;
    qc_ints work; /* 2 * wire + side, as a ring */
    int32_t work_start;
    bool *queued;
    QC_VEC(option) heap;
    QC_VEC(option) unaffordable;
    uint64_t tried[MEMO];
} schedule;

static void wake(schedule *s, int side, int32_t wire) {
    int32_t item = 2 * wire + side;
    if (s->queued[item]) return;
    s->queued[item] = true;
    s->work.at[(s->work_start + s->work.count) % s->work.capacity] = item;
    s->work.count++;
}

static void offer(schedule *s, option new) {
    QC_PUSH(s->run, s->heap, new);
    int32_t i = s->heap.count - 1;
    for (; i && s->heap.at[(i - 1) / 2].rank > new.rank; i = (i - 1) / 2) s->heap.at[i] = s->heap.at[(i - 1) / 2];
    s->heap.at[i] = new;
}

static option best_option(schedule *s) {
    option *heap = s->heap.at, best = heap[0], last = QC_POP(s->heap);
    int32_t i = 0;
    for (int32_t child; (child = 2 * i + 1) < s->heap.count; i = child) {
        if (child + 1 < s->heap.count && heap[child + 1].rank < heap[child].rank) child++;
        if (last.rank <= heap[child].rank) break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    return best;
}

static uint64_t signature_of(const qc_move *move) {
    uint64_t sum = 0;
    for (int i = 0; i < move->part_count; i++) sum += qc_mix(move->parts[i]->serial);
    return sum;
}

static bool commit(schedule *s, const qc_move *move, const qc_partition *parts) {
    if (!qc_move_commit(s->run, s->peel, move, parts)) return false;
    for (int leg = 0; leg < move->size; leg++)
        for (int side = 2; side--;) wake(s, side, move->wires[side][leg]);
    if (parts->count > move->part_count)
        while (s->unaffordable.count) offer(s, QC_POP(s->unaffordable));
    return true;
}

static qc_partition loosest(const schedule *s, const qc_move *move) {
    return qc_partition_legs(&move->coupling, move->size, fmax(FREE, 2 * s->peel->threshold));
}

static void note_forgone(qc_peel *peel, const qc_move *move) {
    qc_partition parts = qc_partition_legs(&move->coupling, move->size, 0.02);
    if (parts.count >= move->part_count) peel->forgone = fmin(peel->forgone, parts.strongest_cut);
}

static bool pass_through(schedule *s, int side, int32_t index) {
    int32_t indices[2];
    indices[side] = index, indices[!side] = qc_pass_through(s->run, s->peel, s->end, side, index);
    bool fits = qc_block_at(&s->peel->sides[side], index)->gate.arity <= s->largest;
    if (indices[!side] < 0 && (fits || !qc_drop_faint(s->peel, s->end, side, index))) return false;
    for (int each = 0; each < 2; each++) {
        if (indices[each] < 0) continue;
        const qc_gate *gate = &qc_block_at(&s->peel->sides[each], indices[each])->gate;
        for (int i = 0; i < gate->arity; i++) {
            s->peel->ends[s->end].at[each][qc_wires(gate)[i]]->serial = ++s->peel->serial;
            wake(s, each, qc_wires(gate)[i]);
        }
    }
    return true;
}

static void examine(schedule *s, int side, int32_t wire) {
    const qc_side *own = &s->peel->sides[side];
    int32_t index = qc_ready(own, s->end, wire);
    if (index < 0) return;
    const qc_gate *gate = &qc_block_at(own, index)->gate;
    if (gate->shape != QC_DENSE && (pass_through(s, side, index) || gate->shape == QC_SYMBOLIC)) return;
    qc_move move;
    if (!qc_move_gather(s->peel, &move, s->end, gate, side, s->largest)) return;
    uint64_t signature = signature_of(&move);
    if (s->tried[signature % MEMO] == signature) return;
    s->tried[signature % MEMO] = signature;

    qc_move_attempt(s->run, s->peel, &move);
    qc_partition parts = qc_partition_legs(&move.coupling, move.size, FREE), loose = parts;
    if (parts.largest > 1) loose = loosest(s, &move);
    if (parts.count >= move.part_count && parts.count == loose.count && commit(s, &move, &parts)) return;
    double position = (double)index / own->blocks.list.count;
    double rank = loose.count >= move.part_count ? loose.strongest_cut / (1 + loose.strongest_cut)
                                                 : loose.largest + (s->end == QC_FRONT ? position : 1 - position) / 2;
    if (loose.count < move.part_count) note_forgone(s->peel, &move);
    offer(s, (option){rank, side, wire, signature});
}

static void pay(schedule *s, option choice) {
    const qc_side *own = &s->peel->sides[choice.side];
    int32_t index = qc_ready(own, s->end, choice.wire), ties = s->peel->ends[s->end].ties;
    qc_move move;
    if (index < 0 || !qc_move_gather(s->peel, &move, s->end, &qc_block_at(own, index)->gate, choice.side, s->largest))
        return;
    if (signature_of(&move) != choice.signature) return;
    if (choice.rank < 1 || ties < s->ties) {
        qc_move_attempt(s->run, s->peel, &move);
        qc_partition attempts[] = {loosest(s, &move), qc_partition_legs(&move.coupling, move.size, FREE),
                                   qc_partition_legs(&move.coupling, move.size, -1)};
        for (int i = 0; i < 3; i++) {
            int added = move.part_count - attempts[i].count;
            if (added > 0 && choice.rank < 1) { /* the split that it promised lost too much */
                s->peel->forgone = fmin(s->peel->forgone, s->peel->threshold);
                choice.rank = attempts[i].largest + 0.5;
                offer(s, choice);
                return;
            }
            if (added > 0 && ties + added > s->ties) break;
            if (commit(s, &move, &attempts[i])) return;
        }
    }
    QC_PUSH(s->run, s->unaffordable, choice);
}

void qc_peel_advance(qc_run *run, qc_peel *peel, int end, int largest, int ties) {
    QC_ENTER(run, );
    schedule s = {.run = run, .peel = peel, .end = end, .largest = largest, .ties = ties};
    peel->widest_group = largest < 6 ? 7 : QC_WIDEST;
    s.work = (qc_ints){QC_NEW(run, int32_t, 2 * peel->width), 0, 2 * peel->width};
    s.queued = QC_NEW(run, bool, 2 * peel->width);
    for (int32_t wire = 0; wire < peel->width; wire++) wake(&s, QC_B, wire), wake(&s, QC_A, wire);
    while (s.work.count || s.heap.count) {
        qc_spend(run, 20);
        if (!s.work.count) {
            pay(&s, best_option(&s));
            continue;
        }
        int32_t item = s.work.at[s.work_start];
        s.work_start = (s.work_start + 1) % s.work.capacity, s.work.count--;
        s.queued[item] = false;
        examine(&s, item % 2, item / 2);
    }
    qc_free(run, s.work.at), qc_free(run, s.queued), qc_free(run, s.heap.at), qc_free(run, s.unaffordable.at);
}
