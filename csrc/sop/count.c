/* Step 6: the counts N_j = |{y : f(y) = j}|, as integers on plain limbs. */
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "sop/diagram.h"

enum { SHALLOW = 256, BASE_STACK = 1 << 20, STACK_PER_VARIABLE = 512, WAIT_NANOSECONDS = 10000000 };

void qc_counts_free(qc_run *run, qc_counts *counts) { qc_free(run, counts->records); }

/* Tries every assignment of a few variables. */
static void count_directly(qc_run *run, const qc_sum *sum, qc_counts *counts) {
    uint32_t size = 1u << sum->places.count;
    qc_turn *values = QC_NEW(run, qc_turn, size);
    for (int parities = 0; parities < 2; parities++) {
        for (int32_t i = 0; i < sum->terms.count; i++) {
            const qc_term *term = &sum->terms.at[i];
            if (term->parity != parities) continue;
            uint32_t mask = 0;
            for (int32_t j = 0; j < term->size; j++) mask |= 1u << qc_variables(sum, term)[j];
            if (!parities) values[mask] = qc_turn_add(sum->ring, values[mask], term->phase.turn);
            for (uint32_t y = 0; y < size && parities; y++)
                if (__builtin_parity(y & mask)) values[y] = qc_turn_add(sum->ring, values[y], term->phase.turn);
            qc_spend(run, parities ? 3 * size : 10);
        }
        for (uint32_t bit = 1; bit < size && !parities; bit *= 2) /* from coefficients to values */
            for (uint32_t y = bit; y < size; y = (y + 1) | bit)
                values[y] = qc_turn_add(sum->ring, values[y], values[y ^ bit]);
    }
    int32_t *slots = QC_NEW(run, int32_t, 2 * size);
    *counts = (qc_counts){.limbs = 1, .records = QC_NEW(run, uint64_t, 3 * size)};
    for (uint32_t y = 0; y < size; y++) {
        uint64_t residue[2] = {values[y], values[y] >> 64};
        uint32_t slot = qc_mix(residue[0] ^ residue[1]) % (2 * size);
        while (slots[slot] && memcmp(counts->records + 3 * (slots[slot] - 1), residue, sizeof residue))
            slot = (slot + 1) % (2 * size);
        if (!slots[slot]) slots[slot] = ++counts->count;
        uint64_t *record = counts->records + 3 * (slots[slot] - 1);
        memcpy(record, residue, sizeof residue);
        record[2]++;
    }
    qc_free(run, values);
    qc_free(run, slots);
    qc_spend(run, 30 * size);
}

void qc_count_directly(qc_run *run, const qc_sum *sum, qc_counts *counts) {
    QC_ENTER(run, );
    count_directly(run, sum, counts);
}

/* CUDD gets a run of its own, which ends with it. It recurses once for each level, so a deep diagram also gets a thread
 * with a stack to match, while the calling thread stays free to hear Ctrl-C. */
typedef struct {
    qc_diagram diagram;
    qc_counts counts;
    atomic_int cancelled;
    bool finished;
    pthread_mutex_t lock;
    pthread_cond_t signal;
} job;

static int is_cancelled(void *j) { return ((job *)j)->cancelled; }

static int has_stopped(void *run) { return qc_stopped(run); }

static void attempt(job *j) {
    QC_ENTER(j->diagram.run, );
    qc_diagram_count(&j->diagram, qc_diagram_build(&j->diagram), &j->counts);
}

static void *work(void *argument) {
    job *j = argument;
    attempt(j);
    if (j->diagram.manager) qc_cudd.Quit(j->diagram.manager);
    pthread_mutex_lock(&j->lock);
    j->finished = true;
    pthread_cond_signal(&j->signal);
    pthread_mutex_unlock(&j->lock);
    return NULL;
}

static bool supervise(qc_run *run, job *j) {
    pthread_t thread;
    pthread_attr_t attributes;
    size_t stack = BASE_STACK + STACK_PER_VARIABLE * (size_t)j->diagram.sum->places.count;
    if (pthread_attr_init(&attributes)) return false;
    bool started = !pthread_attr_setstacksize(&attributes, stack / BASE_STACK * BASE_STACK + BASE_STACK) &&
                   !pthread_create(&thread, &attributes, work, j);
    pthread_attr_destroy(&attributes);
    if (!started) return false;
    pthread_mutex_lock(&j->lock);
    while (!j->finished) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += WAIT_NANOSECONDS;
        if (until.tv_nsec >= 1000000000) until.tv_sec++, until.tv_nsec -= 1000000000;
        if (pthread_cond_timedwait(&j->signal, &j->lock, &until) && qc_stopped(run)) j->cancelled = true;
    }
    pthread_mutex_unlock(&j->lock);
    pthread_join(thread, NULL);
    return true;
}

static void hand_over(qc_run *run, const qc_counts *from, qc_counts *to) {
    QC_ENTER(run, );
    size_t words = (size_t)from->count * (2 + from->limbs);
    *to = *from;
    to->records = memcpy(QC_NEW(run, uint64_t, words), from->records, words * sizeof *to->records);
}

int qc_count_diagram(qc_run *run, const qc_sum *sum, const int32_t *order, double nodes, int flags,
                     const qc_weights *weights, qc_counts *counts) {
    job j = {.diagram = {.sum = sum, .order = order, .nodes = nodes, .flags = flags, .weights = weights},
             .lock = PTHREAD_MUTEX_INITIALIZER,
             .signal = PTHREAD_COND_INITIALIZER};
    j.diagram.unit = sum->ring->modulus;
    for (int32_t i = 0; i < sum->terms.count; i++)
        j.diagram.unit = qc_turn_gcd(sum->terms.at[i].phase.turn, j.diagram.unit);
    if (sum->ring->modulus / j.diagram.unit > (qc_turn)1 << 53) return 0; /* terminals are doubles */
    bool deep = sum->places.count > SHALLOW;
    qc_run *inner = j.diagram.run =
        qc_run_new(run->deadline - qc_clock(), run->work_limit - run->work_done, run->byte_limit - run->bytes,
                   run->ceiling, deep ? is_cancelled : has_stopped, deep ? (void *)&j : run);
    if (inner && !deep) work(&j);
    int status = inner && (!deep || supervise(run, &j)) ? inner->status : QC_OUT_OF_MEMORY;
    if (!run->status) run->status = status;
    if (!run->status) hand_over(run, &j.counts, counts);
    if (inner) {
        run->work_done += inner->work_done;
        qc_run_free(inner);
    }
    return 1;
}
