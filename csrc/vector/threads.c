/* Sharing the tiles of a pass among threads. Only the calling one touches the run. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "vector/pass.h"

enum { MOST_THREADS = 8, TILES_A_THREAD = 4, STACK_BYTES = 1 << 20 };

typedef struct {
    const qc_pass *pass;
    qc_tile_kernel *kernel;
    atomic_size_t next; /* the first tile that no thread has taken */
} job;

typedef struct {
    job *job;
    qc_row *tile;
    pthread_t thread;
} worker;

static size_t cores(void) {
    const char *given = getenv("OMP_NUM_THREADS");
    long count = given ? strtol(given, NULL, 10) : 0;
#ifdef __linux__
    cpu_set_t allowed;
    if (count < 1 && !sched_getaffinity(0, sizeof allowed, &allowed)) count = CPU_COUNT(&allowed);
#endif
    if (count < 1) count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count < MOST_THREADS ? (size_t)count : MOST_THREADS;
}

/* False when no tile is left. */
static bool run_next_tile(const worker *w) {
    const qc_pass *pass = w->job->pass;
    size_t start = atomic_fetch_add(&w->job->next, 1);
    if (start >= pass->tiles) return false;
    for (size_t legs = pass->inside; legs; legs &= legs - 1) start = qc_open_bit(start, __builtin_ctzll(legs));
    w->job->kernel(pass, start, w->tile);
    return true;
}

static void *help(void *argument) {
    while (run_next_tile(argument)) continue;
    return NULL;
}

static bool start_thread(worker *w) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes)) return false;
    bool started =
        !pthread_attr_setstacksize(&attributes, STACK_BYTES) && !pthread_create(&w->thread, &attributes, help, w);
    pthread_attr_destroy(&attributes);
    return started;
}

void qc_run_pass(qc_run *run, const qc_pass *pass) {
    job shared = {pass, qc_choose_kernel(), 0};
    size_t wanted = pass->tiles < 2 * TILES_A_THREAD ? 1 : cores(), count = 0;
    if (wanted > 1 && wanted > pass->tiles / TILES_A_THREAD) wanted = pass->tiles / TILES_A_THREAD;
    /* The tiles are not charged to the run, whose limits must strike alike on any number of threads. A thread that
     * cannot be had leaves more for the others. */
    worker workers[MOST_THREADS];
    for (; count < wanted; count++) {
        workers[count] = (worker){&shared, .tile = aligned_alloc(_Alignof(qc_row), pass->rows * sizeof(qc_row))};
        if (workers[count].tile && (!count || start_thread(&workers[count]))) continue;
        free(workers[count].tile);
        break;
    }
    if (!count) qc_abort(run, QC_OUT_OF_MEMORY);
    while (run_next_tile(&workers[0]))
        if (qc_stopped(run)) atomic_store(&shared.next, pass->tiles);
    for (size_t i = 0; i < count; i++) {
        if (i) pthread_join(workers[i].thread, NULL);
        free(workers[i].tile);
    }
    if (run->status) qc_abort(run, run->status);
}
